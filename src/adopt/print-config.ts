import type { CurrentMark } from '../config/settings.ts'
import { NOTHING } from './protect.ts'

export interface Needs {
  current: CurrentMark[]
  /** Globs and paths of the files that are no pages. */
  copy: string[]
  /** The encoding of each file that is not UTF-8. */
  encodings: Map<string, string>
  /** The pages that get no layout, and whose entities and links are left alone. */
  plain: string[]
  hasSsi: boolean
  hasLookAlikes: boolean
}

const quoted = (text: string) =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`

function objectOf(entries: [string, string | boolean | undefined][]): string {
  const given = entries.filter(([, value]) => value !== undefined)
  return `{ ${given.map(([key, value]) => `${key}: ${typeof value === 'string' ? quoted(value) : value}`).join(', ')} }`
}

function lines(items: string[], [opening, closing]: string): string {
  const short = opening === '[' ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`
  return short.length < 90
    ? short
    : `${opening}\n${items.map((item) => `    ${item},\n`).join('')}  ${closing}`
}

export function printConfig({ current, copy, encodings, plain, hasSsi, hasLookAlikes }: Needs): string {
  const marks = current.map((mark) => objectOf(Object.entries(mark)))
  const labels = new Set(encodings.values())
  const perFile = Array.from(encodings, ([path, label]) => `${quoted(path)}: ${quoted(label)}`)
  const keys: [comment: string, key: string, value: string | false][] = [
    [
      "How a template's link to the current page is marked.",
      'current',
      marks.length > 1 ? lines(marks, '[]') : (marks[0] ?? 'false'),
    ],
    ['A page is written in the encoding that it came in.', 'keepEncoding', 'true'],
    [
      'For files that are not UTF-8, and no longer say so themselves.',
      'encoding',
      labels.size > 1 ? lines(perFile, '{}') : labels.size === 1 && quoted([...labels].join()),
    ],
    ['Server-side includes are expanded when the site is built.', 'ssi', hasSsi && 'true'],
    [
      'Only their server-side includes are expanded.',
      'defaults',
      plain.length > 0 &&
        lines(
          plain.map((path) => `${quoted(path)}: { layout: false, entities: false, urls: 'relative' }`),
          '{}',
        ),
    ],
    [
      'These are published as they are, and are not read as pages.',
      'copy',
      copy.length > 0 &&
        lines(
          copy.map((glob) => quoted(glob.replace(/^!/, './!'))),
          '[]',
        ),
    ],
    [
      `&&${NOTHING};name; keeps text that looks like an entity as it is.`,
      'entities',
      hasLookAlikes && `{ ${NOTHING}: '' }`,
    ],
  ]
  const body = keys.flatMap(([comment, key, value]) =>
    value === false ? [] : `  // ${comment}\n  ${key}: ${value},\n`,
  )
  return `import { defineConfig } from 'htmledit'\n\nexport default defineConfig({\n${body.join('')}})\n`
}
