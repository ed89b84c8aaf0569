import { lastAtOrBefore } from '../text/mapped-text.ts'

export const messageCodes = [
  'alias-clash',
  'ambiguous-date',
  'ambiguous-link',
  'bad-argument',
  'bad-condition',
  'bad-config',
  'bad-data',
  'bad-date',
  'bad-directive',
  'bad-front-matter',
  'bad-math',
  'bad-module',
  'bad-path',
  'bad-picture',
  'broken-fragment',
  'broken-link',
  'case-mismatch',
  'encoding-mismatch',
  'file-error',
  'foreign-syntax',
  'future-date',
  'git-failed',
  'guessed-encoding',
  'held-back',
  'hook-unsettled',
  'ignored-value',
  'include-cycle',
  'interrupted',
  'left-out',
  'limit-exceeded',
  'listing-cycle',
  'lost-markup',
  'missing-content',
  'missing-file',
  'missing-package',
  'missing-source',
  'missing-template',
  'missing-value',
  'module-conflict',
  'module-error',
  'module-fallback',
  'module-message',
  'module-rejected',
  'module-superseded',
  'needs-server',
  'not-compiled',
  'order-cycle',
  'output-clash',
  'outside-project',
  'script-url',
  'server-error',
  'shadowed-entity',
  'shallow-clone',
  'straddling-match',
  'stray-byte',
  'syntax-off',
  'unclosed-container',
  'undo-refused',
  'unencodable',
  'unexpanded-entity',
  'unknown-entity',
  'unknown-table',
  'unpaired-entity',
  'unsafe-output',
  'wrapped-fragment',
] as const

export type MessageCode = (typeof messageCodes)[number]

export interface Place {
  /** From the project root, with forward slashes. */
  file?: string
  line?: number
  column?: number
  /** The source line, cut to the part around the fault when it is long. */
  excerpt?: string
  /** Where the fault starts and ends within `excerpt`. */
  span?: [start: number, end: number]
}

/** A place in a file's text. The offset is -1 when it is not known. */
export interface At {
  origin: { file: string; text: string }
  offset: number
  length?: number
}

export interface Message extends Place {
  /** A warning is surely wrong, and fails a strict build. A note may well be meant, and fails none. */
  severity: 'error' | 'warning' | 'note'
  code: MessageCode | (string & {})
  message: string
  fix?: string
  /** For a fault in a shared file: how many pages met it, and the first of them. */
  pages?: number
  firstPage?: string
  /** @internal It is about the site, so only the first place at which it is met is listed. */
  once?: true
}

export function warning(code: MessageCode, message: string, fix?: string, place?: Place): Message {
  return { severity: 'warning', code, message, ...(fix ? { fix } : {}), ...place }
}

export function error(code: MessageCode, message: string, fix?: string, place?: Place): Message {
  return { ...warning(code, message, fix, place), severity: 'error' }
}

export function note(code: MessageCode, message: string, fix?: string, place?: Place): Message {
  return { ...warning(code, message, fix, place), severity: 'note' }
}

export function failsBuild({ severity }: Message, isStrict: boolean | undefined): boolean {
  return severity === 'error' || (severity === 'warning' && isStrict === true)
}

/** A user's mistake: reported as messages, never as a stack trace. */
export class Failure extends Error {
  readonly messages: Message[]

  constructor(messages: Message | Message[]) {
    const list = [messages].flat()
    super(list.map(({ message, fix }) => (fix ? `${message} ${fix}` : message)).join('\n'))
    this.messages = list
  }
}

/** Bad usage or config: nothing was built, and the command exits with 2. */
export class Refusal extends Failure {}

export interface FailOptions {
  fix?: string | undefined
  /** Default: `module-error`. With `bad-config`, nothing is built. */
  code?: string
  /** The file at fault, from the project root. */
  file?: string
  /** The place at fault, in the text of a node's origin. */
  at?: At
}

/** Ends a module's hook with an error that is the user's to mend, and so does not blame the module. */
export function fail(message: string, { fix, code = 'module-error', file, at }: FailOptions = {}): never {
  const fault = { ...error('module-error', message, fix, at ? placeAt(at) : file ? { file } : {}), code }
  throw code === 'bad-config' ? new Refusal(fault) : new Failure(fault)
}

export function reasonOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown)
}

const fileFixes: Record<string, string> = {
  EACCES: 'Check its permissions.',
  EPERM: 'Check its permissions.',
  EROFS: 'Choose a folder that can be written to.',
  ENOSPC: 'Free some disk space, then try again.',
  EDQUOT: 'Free some disk space, then try again.',
  EISDIR: 'Move the folder that is in the way.',
  ENOTDIR: 'Move the file that is in the way.',
  ENAMETOOLONG: 'Use a shorter name.',
}

/** The messages for a user's mistake or a file system error. Anything else is our bug, and is thrown on. */
export function messagesOf(thrown: unknown, file?: string): Message[] {
  if (thrown instanceof Failure) return thrown.messages
  // A recursive parser can run out of stack before it has a tree whose depth could be measured.
  if (file && thrown instanceof RangeError && thrown.message.includes('call stack')) {
    return [
      error('limit-exceeded', 'This is past the nesting depth that can be parsed.', 'Nest less.', { file }),
    ]
  }
  const { code, syscall, message } = (thrown ?? {}) as NodeJS.ErrnoException
  if (!code || !syscall) throw thrown
  return [error('file-error', `${message}.`, fileFixes[code], file ? { file } : {})]
}

const EXCERPT_REACH = 100
const MOST_INDEXED = 8
const indexed: { text: string; lineStarts: number[] }[] = []

/** A few files' faults come at a time, so remembering their lines keeps thousands of faults linear. */
function lineStartsOf(text: string): number[] {
  let known = indexed.find((each) => each.text === text)
  if (!known) {
    const ends = Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)
    known = { text, lineStarts: [0, ...ends] }
    if (indexed.unshift(known) > MOST_INDEXED) indexed.pop()
  }
  // An equal string from another read would be compared in full each time.
  known.text = text
  return known.lineStarts
}

export function placeOf(file: string, text: string, offset: number, length = 1): Place {
  const lineStarts = lineStartsOf(text)
  const line = Math.max(0, lastAtOrBefore(lineStarts, offset))
  const lineStart = lineStarts[line] ?? 0
  const from = Math.max(lineStart, offset - EXCERPT_REACH)
  const to = Math.min(lineStarts[line + 1] ?? text.length, offset + EXCERPT_REACH)
  const excerpt = text.slice(from, to).replace(/[\r\n]+$/, '')
  const start = offset - from
  const end = Math.max(start + 1, Math.min(start + length, excerpt.length))
  return { file, line: line + 1, column: offset - lineStart + 1, excerpt, span: [start, end] }
}

export function placeAt({ origin: { file, text }, offset, length }: At): Place {
  return offset < 0 ? { file } : placeOf(file, text, offset, length)
}

/** The offset of a line and column, both counted from 1, in the text that begins at `start`. */
export function offsetAt(text: string, line: number, column: number, start = 0): number {
  const lineStarts = lineStartsOf(text)
  const offset = line <= 1 ? start : (lineStarts[lastAtOrBefore(lineStarts, start) + line - 1] ?? text.length)
  return Math.min(text.length, offset + column - 1)
}
