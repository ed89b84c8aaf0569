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
  return textOptionsFrom(config.text, file.data.matter?.text)
}

/** Front matter's `text` wins over the usual options. */
export function textOptionsFrom(usual: TextOptions | undefined, own: unknown): TextOptions {
  const { paragraphs, unwrap } = { ...usual, ...(own as TextOptions) }
  return { paragraphs, unwrap: flagOf(unwrap) }
}

/** The steps with the table that converts this file. Undefined if none does. */
export function stepsFor(file: VFile, { config }: StageContext): TextSteps | undefined {
  const table = tableFrom(config.convert ?? isPlainText(file), file.data.matter?.convert)
  return table === undefined ? undefined : textSteps(table, config.tables, pathFrom(config.root, file.path))
}

/** The name of the table that converts, if any does. Front matter's `convert` wins over the usual choice. */
export function tableFrom(usual: boolean | string, own: unknown): string | undefined {
  const choice = unlessBlank(own) ?? usual
  const flag = flagOf(choice)
  if (flag === false) return undefined
  return flag ? 'default' : String(choice)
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
