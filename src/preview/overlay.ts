import { resolve } from 'node:path'
import type { ErrorPayload } from 'vite'
import type { Message } from '../messages/message.ts'
import { escapeText } from '../text/escape.ts'

function sentenceOf({ message, fix }: Message): string {
  return fix ? `${message} ${fix}` : message
}

function frameOf({ line, excerpt, span }: Message): string {
  if (excerpt === undefined || !span) return ''
  const marks = ' '.repeat(span[0]) + '^'.repeat(span[1] - span[0])
  return `${line} | ${excerpt}\n${' '.repeat(String(line).length)} | ${marks}`
}

function headlineOf(message: Message): string {
  const where = [message.file, message.line, message.column].filter(Boolean).join(':')
  return [where, sentenceOf(message), message.code].filter(Boolean).join('  ')
}

/** A message as plain text, for Vite's log. */
export function describe(message: Message): string {
  const { pages = 0, firstPage } = message
  const spread = firstPage && (pages > 1 ? `in ${pages} pages, first ${firstPage}` : `in ${firstPage}`)
  return [headlineOf(message), frameOf(message), spread].filter(Boolean).join('\n')
}

/** Messages as one error, in the form that Vite's overlay and log show with file, line and frame. */
export function viteErrorOf(messages: readonly Message[], root: string): Error & ErrorPayload['err'] {
  const [first] = messages as [Message]
  const id = first.file && resolve(root, first.file)
  return Object.assign(new Error(messages.map(headlineOf).join('\n')), {
    plugin: 'htmledit',
    // The fault is in the user's files, so a trace of ours would only mislead.
    stack: '',
    id,
    frame: frameOf(first),
    loc: id && first.line ? { file: id, line: first.line, column: first.column ?? 1 } : undefined,
  })
}

/**
 * A page that opens Vite's overlay, and reloads like any other. Vite's own error page would also cover
 * every other tab, including those whose pages are sound.
 */
export function errorPage(messages: readonly Message[], root: string, clientUrl: string): string {
  const fault = viteErrorOf(messages, root)
  const json = JSON.stringify({ ...fault, message: fault.message, stack: '' }).replaceAll('<', '\\u003c')
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Error</title>
<pre style="white-space: pre-wrap">${escapeText(messages.map(describe).join('\n\n'))}</pre>
<script type="module">
import { ErrorOverlay } from ${JSON.stringify(clientUrl)}
document.body.append(new ErrorOverlay(${json}))
</script>
</html>
`
}
