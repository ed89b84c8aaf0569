import type { Root } from 'hast'
import type { Plugin } from 'unified'
import type { VFile } from 'vfile'
import type { Settings, TextOptions as StageOptions } from '../config/settings.ts'
import { textSteps } from '../config/text-steps.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { parsePlainText } from '../markup/plain-text.ts'
import { serialize } from '../markup/tree.ts'
import { flagOf } from '../source/page.ts'
import { tidy } from '../source/read-source.ts'
import { preprocessed } from '../stages/text/preprocess.ts'
import { textOptionsFrom, transformText } from '../stages/text/text-options.ts'
import { checkOptions } from './check-options.ts'
import { matterOf } from './file.ts'
import { plainTextTrees, positionIn } from './source.ts'
import { hastOf } from './syntax-tree.ts'

export interface TextOptions extends StageOptions, Pick<Settings, 'tables'> {}

/** A parser of plain text. Blocks become paragraphs, and line ends breaks. */
export const rehypeText: Plugin<[(TextOptions | null | undefined)?], string, Root> = function (options) {
  const { tables, ...usual } = options ?? {}
  checkOptions('rehypeText', options ?? {}, ['paragraphs', 'unwrap', 'tables'], { text: usual, tables })
  const steps = textSteps(undefined, tables)

  this.parser = (document: string, file: VFile): Root => {
    const matter = matterOf(file)
    const own = textOptionsFrom(usual, matter.text)
    const text = tidy(document.replace(/^\uFEFF/, ''), 'text')
    const parsed = parsePlainText(
      { ...NO_ORIGIN, format: 'text', text },
      0,
      flagOf(matter.entities) !== false,
    )
    const escaped = preprocessed(parsed, steps, own)
    const nodes = transformText(escaped, 'raw', (html) => steps.paragraphs(html, own.paragraphs))
    const position = positionIn(document, 0, document.length)
    const tree = { type: 'root', children: hastOf(serialize(nodes)), position } as Root
    plainTextTrees.add(tree)
    return tree
  }
}
