import { error, Failure, type Message, placeOf, warning } from '../../messages/message.ts'
import type { Syntax } from '../matter/fences.ts'
import { likelyFix, parseMatter } from '../matter/matter-syntax.ts'
import { tidy } from '../read-source.ts'
import { readCsv } from './csv.ts'
import type { DataFile } from './data-file.ts'
import { hasNumberKeys, inTypedOrder } from './key-order.ts'
import { type Outline, outlineOf } from './outline.ts'

export const DATA_ENDING: RegExp = /\.(json|ya?ml|toml|[ct]sv)$/i

/** Reads a decoded data file by its ending. `file` is from the project root. */
export function readData(decoded: string, file: string): DataFile {
  const text = tidy(decoded, 'text')
  const ending = DATA_ENDING.exec(file)?.[1]?.toLowerCase()
  if (/^\s*```/.test(text)) {
    const place = placeOf(file, text, text.indexOf('`'), 3)
    const fix = 'Remove this line, and the one that closes it.'
    throw new Failure(error('bad-data', 'This data is inside a Markdown code fence.', fix, place))
  }
  if (!text.trim()) {
    // A failed export leaves such a file, and then every page of an `each` would go without a word.
    const message = warning('bad-data', 'This data file is empty.', 'Fill it, or remove it.', { file })
    return { value: [], messages: [message], placeOf: () => ({ file }) }
  }
  if (ending === 'csv' || ending === 'tsv') return readCsv(text, file)
  return readKeys(text, file, ending === 'json' || ending === 'toml' ? ending : 'yaml')
}

function readKeys(text: string, file: string, syntax: Syntax): DataFile {
  const parsed = parseMatter(text, syntax, file)
  if ('reason' in parsed) {
    const { offset } = parsed
    const reason = syntax === 'json' ? parsed.reason.replace('it is not valid JSON', '') : parsed.reason
    const message = `This is not valid ${syntax.toUpperCase()}${reason && `: ${reason}`}.`
    // The advice is about one setting, so a list's dashes and a document's marker are blanked.
    const settings = text.replace(/^---|(?<=^ *)- /gm, (marks) => ' '.repeat(marks.length))
    const isComment = syntax === 'json' && /^(?:\/[/*]|#)/.test(text.slice(offset, offset + 2))
    const fix = isComment
      ? 'Remove the comment, or use YAML, which has them.'
      : likelyFix(settings, offset, syntax)
    throw new Failure(error('bad-data', message, fix, placeOf(file, text, offset)))
  }
  let known: Outline | undefined
  const outline = () => (known ??= outlineOf(text, syntax))
  const value = parsed.data ?? []
  return {
    value: hasNumberKeys(value) ? inTypedOrder(value, outline()) : value,
    messages: (parsed.remarks ?? []).map(({ message, offset }) => ({
      ...forDataFile(message),
      ...placeOf(file, text, offset),
    })),
    placeOf(keys) {
      let at = outline()
      for (const key of keys) {
        const inner = at.parts.get(key)
        if (!inner) break
        at = inner
      }
      return at.offset < 0 ? { file } : placeOf(file, text, at.offset)
    },
  }
}

/** A data file has no fences, and is no page. */
function forDataFile(remark: Message): Message {
  if (remark.message.includes('closing fence')) {
    const message = 'This line starts a second YAML document, which is left out.'
    return { ...remark, message, fix: 'Make the documents items of one list, or give each a file.' }
  }
  return remark.code === 'bad-front-matter' ? { ...remark, code: 'bad-data' } : remark
}
