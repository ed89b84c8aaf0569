import { applyEdits, type Edit } from '../../text/edits.ts'
import { lastAtOrBefore } from '../../text/mapped-text.ts'

/** The lines from `first` up to `end`, counted from 0, and what they become. */
interface Change {
  first: number
  end: number
  added: string[]
}

const CONTEXT = 3
const linesOf = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []

/**
 * The lines of a unified diff, each with its line end. They are read off the edits: comparing the two texts
 * would take time in proportion to the square of the number of matches.
 */
export function unifiedDiff(name: string, text: string, edits: readonly Edit[]): string[] {
  const lines = linesOf(text)
  const hunks: Change[][] = []
  for (const change of changesOf(text, lines, edits)) {
    const last = hunks.at(-1)
    if (last && change.first - (last.at(-1) as Change).end <= 2 * CONTEXT) last.push(change)
    else hunks.push([change])
  }

  const diff = [`--- a/${name}\n`, `+++ b/${name}\n`]
  const add = (sign: string, some: string[]) => {
    for (const line of some) {
      if (/[\r\n]/.test(line.slice(-1))) diff.push(sign + line.replace(/\r$/, '\n'))
      else diff.push(`${sign}${line}\n`, '\\ No newline at end of file\n')
    }
  }
  let shift = 0
  for (const hunk of hunks) {
    const first = Math.max(0, (hunk[0] as Change).first - CONTEXT)
    const end = Math.min(lines.length, (hunk.at(-1) as Change).end + CONTEXT)
    const growth = hunk.reduce((sum, change) => sum + change.added.length - (change.end - change.first), 0)
    const range = (from: number, count: number) => `${from + Number(count > 0)},${count}`
    diff.push(`@@ -${range(first, end - first)} +${range(first + shift, end - first + growth)} @@\n`)
    shift += growth
    let done = first
    for (const change of hunk) {
      add(' ', lines.slice(done, change.first))
      add('-', lines.slice(change.first, change.end))
      add('+', change.added)
      done = change.end
    }
    add(' ', lines.slice(done, end))
  }
  return diff
}

function changesOf(text: string, lines: string[], edits: readonly Edit[]): Change[] {
  const starts = [0]
  for (const line of lines) starts.push((starts.at(-1) as number) + line.length)
  const lineAt = (offset: number) => Math.max(0, Math.min(lines.length - 1, lastAtOrBefore(starts, offset)))
  const groups: { first: number; end: number; edits: Edit[] }[] = []
  for (const edit of edits) {
    const first = lineAt(edit.start)
    const end = Math.min(lines.length, lineAt(edit.end) + 1)
    if (first > (groups.at(-1)?.end ?? -1)) groups.push({ first, end, edits: [] })
    const group = groups.at(-1) as (typeof groups)[number]
    const from = starts[group.first] as number
    group.edits.push({ start: edit.start - from, end: edit.end - from, text: edit.text })
    group.end = end
  }
  return groups.map((group) => ({
    ...group,
    added: linesOf(applyEdits(text.slice(starts[group.first], starts[group.end]), group.edits)),
  }))
}
