import { resolve } from 'node:path'
import { error, messagesOf, Refusal } from '../../messages/message.ts'
import { pathFrom } from '../../system/paths.ts'
import { readState, writeState } from '../../system/state.ts'
import type { FindOptions } from './find.ts'

export interface Search extends FindOptions {
  text: string
  paths: string[]
  /** As given by --encoding. */
  encoding?: string
}

const NAME = 'last-search.json'
const FORMAT = 1

export function rememberSearch(root: string, search: Search): void {
  try {
    writeState(root, NAME, {
      version: FORMAT,
      ...search,
      paths: search.paths.map((path) => pathFrom(root, path)),
    })
  } catch (thrown) {
    // A folder that cannot be written to can still be searched.
    messagesOf(thrown)
  }
}

export function lastSearch(root: string): Search {
  const { version, text, paths, ...options } = (readState(root, NAME) ?? {}) as Partial<Search> & {
    version?: unknown
  }
  if (version !== FORMAT || typeof text !== 'string' || !Array.isArray(paths))
    throw new Refusal(
      error('bad-argument', 'There is no earlier search to repeat.', 'Give the text to find.'),
    )
  return { ...options, text, paths: paths.map((path) => resolve(root, String(path))) }
}
