import { characterEntitiesHtml4 } from 'character-entities-html4'
import { escapeRegExp } from './escape.ts'

export type Table = Readonly<Record<string, string>>
export type Tables = Readonly<Record<string, Table>>

export const builtInTables: Tables = {
  preprocess: { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' },
  default: {
    '“': '"',
    '”': '"',
    '„': '"',
    '‟': '"',
    '‘': "'",
    '’': "'",
    '‚': "'",
    '‛': "'",
    '–': '-',
    '—': '--',
    '…': '...',
    '•': '*',
    ﬀ: 'ff',
    ﬁ: 'fi',
    ﬂ: 'fl',
    ﬃ: 'ffi',
    ﬄ: 'ffl',
    '™': '(tm)',
  },
  alternate: {
    '©': '(c)',
    '®': '(R)',
    '¼': '1/4',
    '½': '1/2',
    '¾': '3/4',
    '±': '+/-',
    '→': '->',
    '←': '<-',
    '≤': '<=',
    '≥': '>=',
    '≠': '!=',
  },
}

const latin1References = new Map(
  Object.entries(characterEntitiesHtml4)
    .filter(([, character]) => character >= '\xA0' && character <= '\xFF')
    .map(([name, character]) => [character, `&${name};`]),
)

function longestFirst(table: Table): string[] {
  return Object.keys(table).sort((a, b) => b.length - a.length)
}

/** Replaces a table's keys in plain text: one pass, longest match first. */
function textConverter(table: Table): (text: string) => string {
  const keys = longestFirst(table)
  if (keys.length === 0) return (text) => text
  const pattern = new RegExp(keys.map(escapeRegExp).join('|'), 'g')
  return (text) => text.replace(pattern, (key) => table[key] ?? key)
}

/**
 * Steps 1 and 2 for a text page: escapes by the `preprocess` table, then names the Latin-1 characters
 * that `converted`, the table of step 3, will not replace.
 */
export function preprocessor(tables: Tables, converted: Table = {}): (text: string) => string {
  const named = [...latin1References].filter(([character]) => !Object.hasOwn(converted, character))
  return textConverter({ ...Object.fromEntries(named), ...builtInTables.preprocess, ...tables.preprocess })
}

/** Like `textConverter`, for text that is spelled as HTML: it spares references, and escapes what it puts in. */
export function proseConverter(table: Table, escaped: (text: string) => string): (html: string) => string {
  const rows = new Map<string, string>()
  for (const key of longestFirst(table)) {
    const replacement = escaped(table[key] ?? '')
    rows.set(escaped(key), replacement)
    if (!key.includes('&')) rows.set(key, replacement)
  }
  const pattern = new RegExp([...[...rows.keys()].map(escapeRegExp), '&#?\\w{1,32};'].join('|'), 'g')
  return (html) => html.replace(pattern, (found) => rows.get(found) ?? found)
}
