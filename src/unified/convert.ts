import { decodeHTML } from 'entities/decode'
import type { Root } from 'hast'
import type { Plugin } from 'unified'
import type { Settings } from '../config/settings.ts'
import { type TextSteps, textSteps } from '../config/text-steps.ts'
import { findEntities } from '../markup/entity-spans.ts'
import { NO_ORIGIN } from '../markup/origin.ts'
import { tokenizeWithEntities } from '../markup/tokenize.ts'
import { CODE_ELEMENTS } from '../markup/tree.ts'
import { messagesOf } from '../messages/message.ts'
import { tableFrom } from '../stages/text/text-options.ts'
import { escapeText } from '../text/escape.ts'
import { checkOptions } from './check-options.ts'
import { addMessage, matterOf } from './file.ts'
import { isRaw, NOT_TEXT, OpenElements, type TreeNode, tagNameOf } from './syntax-tree.ts'

export interface ConvertOptions extends Pick<Settings, 'tables'> {
  /** The conversion table's name. Default: `default`. */
  table?: string
}

// An annotation holds the TeX of a formula.
const NOT_PROSE = new Set([...CODE_ELEMENTS, ...NOT_TEXT, 'annotation'])

/** Replaces characters by a table, in prose only. */
export const rehypeConvert: Plugin<[(ConvertOptions | null | undefined)?], Root> = (options) => {
  const { table = 'default', tables } = options ?? {}
  checkOptions('rehypeConvert', options ?? {}, ['table', 'tables'], { convert: table, tables })
  const usual = textSteps(table, tables)

  return (tree, file) => {
    const name = tableFrom(table, matterOf(file).convert)
    if (name === undefined) return
    try {
      convertTree(tree, name === table ? usual : textSteps(name, tables))
    } catch (thrown) {
      for (const message of messagesOf(thrown)) addMessage(file, message)
    }
  }
}

function convertTree(parent: TreeNode, steps: TextSteps): void {
  const code = new OpenElements(NOT_PROSE)
  for (const child of parent.children ?? []) {
    if (isRaw(child)) child.value = convertHtml(child.value ?? '', steps, code)
    else if (code.isInside || NOT_PROSE.has(tagNameOf(child) ?? '')) continue
    else if (child.type === 'text') child.value = convertText(child.value ?? '', steps)
    else convertTree(child.content ?? child, steps)
  }
}

function convertHtml(html: string, steps: TextSteps, code: OpenElements): string {
  return tokenizeWithEntities(html, NO_ORIGIN)
    .map((node) => (!code.pass(node) && node.type === 'raw' ? steps.convert(node.value, false) : node.value))
    .join('')
}

/** An entity and its arguments are no prose. */
function convertText(text: string, steps: TextSteps): string {
  let converted = ''
  let done = 0
  for (const { start, end } of [...findEntities(text), { start: text.length, end: text.length }]) {
    converted +=
      decodeHTML(steps.convert(escapeText(text.slice(done, start)), false)) + text.slice(start, end)
    done = end
  }
  return converted
}
