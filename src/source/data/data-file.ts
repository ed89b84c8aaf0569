import type { Message, Place } from '../../messages/message.ts'

/** What a data file holds. */
export interface DataFile {
  value: unknown
  /** Warnings and notes. An error is thrown. */
  messages: Message[]
  /** Where the value at these keys stands, or the nearest one around it whose place is known. */
  placeOf(keys: readonly string[]): Place
}
