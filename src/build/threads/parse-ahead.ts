import { isTooDeep } from '../../markup/markdown/depth.ts'
import { fastParser, type ReadyHtml } from '../../markup/markdown/satteri.ts'

/** The HTML of many Markdown files, in one buffer. */
export interface ParsedAhead {
  buffer: ArrayBuffer
  /** What it was given, which is handed back. */
  sources: ArrayBuffer
  /** With the length of the Markdown that it was made from. Null for a file that is left to its page. */
  files: ([start: number, end: number, bodyLength: number] | null)[]
}

const FRONT_MATTER = /^(---|\+\+\+)\n[\s\S]*?\n\1\n/
// A wide table pads every short row, and only a page can say that it is past a limit.
const MOST_PIPES = 1000

/** It guesses where each body starts. A page takes the result only if its own Markdown is just that. */
export function parseAhead(
  sources: ArrayBuffer,
  spans: ([start: number, end: number] | null)[],
): ParsedAhead {
  const bytes = Buffer.from(sources)
  const made = spans.map((span) => span && htmlOf(bytes.toString('utf8', ...span)))
  const out = Buffer.allocUnsafeSlow(made.reduce((sum, each) => sum + Buffer.byteLength(each?.html ?? ''), 0))
  let used = 0
  const files = made.map((each): ParsedAhead['files'][number] => {
    const start = used
    used += each ? out.write(each.html, start) : 0
    return each ? [start, used, each.bodyLength] : null
  })
  return { buffer: out.buffer, sources, files }
}

function htmlOf(text: string): ReadyHtml | undefined {
  const body = text.slice(FRONT_MATTER.exec(text)?.[0].length)
  if (isTooDeep(body) || body.split('|', MOST_PIPES).length === MOST_PIPES) return undefined
  try {
    const html = fastParser()?.toHtml(body)
    return html === undefined ? undefined : { html, bodyLength: body.length }
  } catch {
    return undefined
  }
}
