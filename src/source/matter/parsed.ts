import type { Message } from '../../messages/message.ts'

/** A message, at an offset in the front matter. */
export interface Remark {
  message: Message
  offset: number
}

export interface Values {
  data: unknown
  remarks?: Remark[]
  /** It is not strictly YAML, so prose could have been taken for it. */
  isLoose?: boolean
}

export interface Broken {
  reason: string
  offset: number
}

export type Parsed = Values | Broken

/** Word processors put no-break spaces around keys. The length stays the same, and so do positions. */
export function withPlainSpaces(source: string): string {
  if (!source.includes('\xA0')) return source
  const aroundKeys = /^[ \xA0]*(?:-[ \xA0]+)?(?:[\w-]+[ \xA0]*[:=][ \xA0]*)?|\xA0+$/gm
  return source.replace(aroundKeys, (found) => found.replaceAll('\xA0', ' '))
}
