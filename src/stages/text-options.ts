import type { VFile } from 'vfile'
import { pathFrom } from '../config/paths.ts'
import type { TextOptions } from '../config/settings.ts'
import type { StageContext } from '../modules/module.ts'
import { formatOf } from '../source/origin.ts'
import { flagOf } from '../source/page.ts'
import type { Node } from '../source/tree.ts'
import { type Table, tableNamed } from '../text/tables.ts'

export function isPlainText(file: VFile): boolean {
  return formatOf(file.path) === 'text'
}

export function textOptionsOf(file: VFile, { config }: StageContext): TextOptions {
  const { paragraphs, unwrap } = { ...config.text, ...(file.data.matter?.text as TextOptions) }
  return { paragraphs, unwrap: flagOf(unwrap) }
}

/** The table that converts this file, if any does. */
export function conversionOf(file: VFile, { config }: StageContext): Table | undefined {
  const choice = file.data.matter?.convert ?? config.convert ?? isPlainText(file)
  const flag = flagOf(choice)
  if (flag === false) return undefined
  return tableNamed(flag ? 'default' : String(choice), config.tables, {
    file: pathFrom(config.root, file.path),
  })
}

/** Changes the text of a text page as one string, in which each entity or tag counts as a word. */
export function transformText(
  nodes: Node[],
  type: 'text' | 'raw',
  transform: (text: string) => string,
): Node[] {
  const others = nodes.filter((node) => node.type !== type)
  const origin = nodes[0]?.origin
  // NUL is free for this, as the reader removes it from plain text.
  const text = nodes.map((node) => (node.type === type ? node.value.replaceAll('\0', '') : '\0')).join('')
  return transform(text)
    .split('\0')
    .flatMap((value, index) => [
      ...(value ? [{ type, value, origin }] : []),
      ...others.slice(index, index + 1),
    ])
}
