import { styleText } from 'node:util'

type Style = Parameters<typeof styleText>[0]

export function painter(stream: NodeJS.WriteStream): (style: Style, text: string) => string {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  const hasColour = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb')
  return (style, text) => (hasColour ? styleText(style, text, { validateStream: false }) : text)
}

/** Users' text may hold escape sequences, which a terminal would obey. The length stays the same. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being removed.
  return text.replace(/[\0-\x1F\x7F-\x9F]/g, ' ')
}

const PROGRESS_AFTER_MS = 500
const PROGRESS_EVERY_MS = 100

/** A line of progress that appears only on a terminal, and only once a build has proved long. */
export function progressLine(): {
  update(done: number, total: number, of?: 'files', doing?: string): void
  clear(): void
} {
  let next = performance.now() + PROGRESS_AFTER_MS
  let isShown = false
  return {
    update(done, total, of, doing = of ? 'Making' : 'Rendering') {
      if (!process.stderr.isTTY || performance.now() < next) return
      next = performance.now() + PROGRESS_EVERY_MS
      isShown = true
      process.stderr.write(`\r\x1B[K${doing} ${done} of ${total} ${of ?? 'pages'}`)
    },
    clear() {
      if (isShown) process.stderr.write('\r\x1B[K')
      isShown = false
    },
  }
}

/** Rows as aligned columns. */
export function table(rows: string[][]): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? []
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, column) => printable(cell).padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('')
}

/** A signal that Ctrl-C aborts. A second Ctrl-C ends the process at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController()
  const interrupt = () => (controller.signal.aborted ? process.exit(130) : controller.abort())
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
  return controller.signal
}
