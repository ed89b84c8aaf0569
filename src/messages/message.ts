export const messageCodes = [
  'alias-clash',
  'ambiguous-date',
  'bad-argument',
  'bad-config',
  'bad-date',
  'bad-front-matter',
  'bad-module',
  'bad-path',
  'broken-fragment',
  'broken-link',
  'case-mismatch',
  'file-error',
  'guessed-encoding',
  'hook-unsettled',
  'include-cycle',
  'interrupted',
  'limit-exceeded',
  'missing-content',
  'missing-file',
  'missing-source',
  'missing-template',
  'missing-value',
  'module-conflict',
  'module-error',
  'module-fallback',
  'module-message',
  'module-rejected',
  'module-superseded',
  'order-cycle',
  'output-clash',
  'outside-project',
  'server-error',
  'shadowed-entity',
  'shallow-clone',
  'straddling-match',
  'stray-byte',
  'undo-refused',
  'unencodable',
  'unknown-entity',
  'unknown-table',
  'unsafe-output',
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

export interface Message extends Place {
  severity: 'error' | 'warning'
  code: MessageCode | (string & {})
  message: string
  fix?: string
  /** For a fault in a shared file: how many pages met it, and the first of them. */
  pages?: number
  firstPage?: string
}

export function warning(code: MessageCode, message: string, fix?: string, place?: Place): Message {
  return { severity: 'warning', code, message, ...(fix ? { fix } : {}), ...place }
}

export function error(code: MessageCode, message: string, fix?: string, place?: Place): Message {
  return { ...warning(code, message, fix, place), severity: 'error' }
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
}

/** Ends a module's hook with an error that is the user's to mend, and so does not blame the module. */
export function fail(message: string, { fix, code = 'module-error', file }: FailOptions = {}): never {
  const fault = { ...error('module-error', message, fix, file ? { file } : {}), code }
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
let lastIndexed = { text: '', lineStarts: [0] }

export function placeOf(file: string, text: string, offset: number, length = 1): Place {
  // A file's faults come together, so one remembered index keeps thousands of them linear.
  if (lastIndexed.text !== text) {
    const ends = Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)
    lastIndexed = { text, lineStarts: [0, ...ends] }
  }
  const { lineStarts } = lastIndexed
  let line = 0
  for (let last = lineStarts.length - 1; line < last; ) {
    const middle = (line + last + 1) >> 1
    if ((lineStarts[middle] ?? 0) <= offset) line = middle
    else last = middle - 1
  }
  const lineStart = lineStarts[line] ?? 0
  const from = Math.max(lineStart, offset - EXCERPT_REACH)
  const to = Math.min(lineStarts[line + 1] ?? text.length, offset + EXCERPT_REACH)
  const excerpt = text.slice(from, to).replace(/[\r\n]+$/, '')
  const start = offset - from
  const end = Math.max(start + 1, Math.min(start + length, excerpt.length))
  return { file, line: line + 1, column: offset - lineStart + 1, excerpt, span: [start, end] }
}

/** The offset of a line and column, both counted from 1, in the text that begins at `start`. */
export function offsetAt(text: string, line: number, column: number, start = 0): number {
  let offset = start
  for (let count = 1; count < line; count++) offset = text.indexOf('\n', offset) + 1 || text.length
  return Math.min(text.length, offset + column - 1)
}

/** Collects messages so that a fault met by many pages is listed once. */
export class MessageList {
  readonly #entries = new Map<string, { message: Message; pages: Set<string> }>()

  add(messages: readonly Message[], page?: string): void {
    for (const message of messages) {
      const key = [message.code, message.file, message.line, message.column, message.message].join('\0')
      const entry = this.#entries.get(key) ?? { message, pages: new Set() }
      this.#entries.set(key, entry)
      if (page) entry.pages.add(page)
    }
  }

  toArray(): Message[] {
    return Array.from(this.#entries.values(), ({ message, pages }) => {
      const [firstPage] = pages
      const isOwnFault = !firstPage || (pages.size === 1 && firstPage === message.file)
      return isOwnFault ? message : { ...message, pages: pages.size, firstPage }
    })
  }
}
