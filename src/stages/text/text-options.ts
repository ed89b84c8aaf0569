import {
  flagOf,
  formatOf,
  type StageContext,
  type TextOptions,
  type TextSteps,
  textSteps,
  unlessBlank,
} from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { pathFrom } from 'htmledit/url'
import type { VFile } from 'vfile'

export function isPlainText(file: VFile): boolean {
  return formatOf(file.path) === 'text'
}

export function textOptionsOf(file: VFile, { config }: StageContext): TextOptions {
  const { paragraphs, unwrap } = { ...config.text, ...(file.data.matter?.text as TextOptions) }
  return { paragraphs, unwrap: flagOf(unwrap) }
}

/** The steps with the table that converts this file. Undefined if none does. */
export function stepsFor(file: VFile, { config }: StageContext): TextSteps | undefined {
  const choice = unlessBlank(file.data.matter?.convert) ?? config.convert ?? isPlainText(file)
  const flag = flagOf(choice)
  if (flag === false) return undefined
  return textSteps(flag ? 'default' : String(choice), config.tables, pathFrom(config.root, file.path))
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
