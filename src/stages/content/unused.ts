import { flagOf, isHtmlPage, type Module, type StageContext } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { isStartOf, type Origin, serialize, stage } from 'htmledit/tree'

const TEMPLATE_TAG = /\{\{[<%-]?\s*[\w."'/$(#][^\n]{0,200}?\}\}|\{%-?\s*\w[^\n]{0,200}?%\}/
const CODE = /<(code|pre|kbd|samp|textarea|template|script|style|math)\b[\s\S]*?<\/\1\s*>|<!--[\s\S]*?-->/gi
// In `a&&page.x;` and `bits&item.mask;`, the & is the script's own.
const DATA_ENTITY = /(?<![\w&)\]])&(?:page|site|item|date|time)\.[\w.-]+;/
const SERVER_DIRECTIVE =
  /<!--#\s*(?:(?:include|echo|exec|config|set|if|flastmod|fsize)\s+\w+\s*=|printenv\b)/i
const DEFINITION = /^ {0,3}\[([^\]\n]+)\]:[ \t]*(.*)/gm
const FENCED = /^[ \t]*(`{3,}|~{3,})[\s\S]*?^[ \t]*\1/gm

/** Notes what was typed to have an effect, and has none. */
export const unused: Module = {
  name: 'htmledit:unused',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      let hasBraces = false
      let markdown: Origin | undefined
      for (let index = 0; index < children.length; index++) {
        const node = children[index] as Node
        if (node.origin?.kind === 'page' && node.origin.format === 'markdown') markdown = node.origin
        if (node.type === 'endTag') continue
        if (node.type === 'raw' && node.fold) {
          hasBraces ||= context.once(node.fold, 'braces', () => textHasBraces(node.value))
          continue
        }
        if (node.value.includes('!--#')) noteServerInclude(node, context)
        if (node.type === 'verbatim') noteEntityInCode(node, children[index - 1], context)
        else hasBraces ||= textHasBraces(node.value)
      }
      if (hasBraces && isHtmlPage(context.page)) noteTemplateTag(children, context)
      if (markdown?.text.includes(']:')) noteLostDefinitions(markdown, context)
    }),
  ],
}

function textHasBraces(text: string): boolean {
  return text.includes('{{') || text.includes('{%') || text.includes('%7B%7B')
}

function noteTemplateTag(nodes: Node[], { warn }: StageContext): void {
  const prose = serialize(nodes).replace(CODE, ' ').replaceAll('%7B%7B', '{{').replaceAll('%7D%7D', '}}')
  const tag = TEMPLATE_TAG.exec(prose.replaceAll('&lt;', '<').replaceAll('&quot;', '"'))?.[0]
  if (!tag) return
  // The tag's first word is spelled as it was typed, where the rest may not be.
  const start = /^\W+\w*/.exec(tag)?.[0] ?? tag
  const origins = [...new Set(nodes.flatMap(({ origin }) => origin ?? []))]
  const origin =
    origins.find(({ text }) => text.includes(tag)) ?? origins.find(({ text }) => text.includes(start))
  const found = origin?.text.includes(tag) ? tag : start
  warn('This site has Liquid, Nunjucks or shortcode tags, which are published as they are typed.', {
    code: 'foreign-syntax',
    fix: 'Turn them into entities, such as &page.title;.',
    at: origin && { origin, offset: origin.text.indexOf(found), length: found.length },
    severity: 'note',
    once: true,
  })
}

function noteServerInclude({ value, origin }: Node, { page, config, warn }: StageContext): void {
  const directive = SERVER_DIRECTIVE.exec(value)
  if (!directive || config.ssi || /\.(?:shtml?|stm)$/i.test(page.output)) return
  warn('This site has server-side includes, which are published as they are typed.', {
    code: 'foreign-syntax',
    fix: 'Unless your server fills them in, set `ssi: true`, or use entities such as &include(/header.html);.',
    at: origin && { origin, offset: origin.text.indexOf(directive[0]), length: directive[0].length },
    severity: 'note',
    once: true,
  })
}

function noteEntityInCode(
  { value, origin }: Node,
  before: Node | undefined,
  { page, warn }: StageContext,
): void {
  if (!origin || !(isStartOf(before, 'script') || isStartOf(before, 'style')) || !value.includes('&')) return
  const entity = flagOf(page.data.entities) !== false && DATA_ENTITY.exec(value)
  if (!entity) return
  const start = origin.text.indexOf(value.slice(0, entity.index + entity[0].length))
  warn(`${entity[0]} is not expanded in a ${before.name}.`, {
    code: 'unexpanded-entity',
    fix:
      before.name === 'script'
        ? 'Put it in a data- attribute, and read that.'
        : 'Set a CSS variable in a style attribute.',
    at: { origin, offset: start < 0 ? start : start + entity.index, length: entity[0].length },
    severity: 'note',
  })
}

/** Markdown takes a label's first definition, and drops a footnote to which nothing refers. */
function noteLostDefinitions(origin: Origin, { warn }: StageContext): void {
  const labels = Array.from(origin.text.matchAll(DEFINITION), ([, label = '']) => label.toLowerCase())
  if (new Set(labels).size === labels.length && !labels.some((label) => label[0] === '^')) return
  const text = origin.text.replace(FENCED, (code) => code.replace(/[^\n]/g, ' '))
  const marks = new Set(
    text.match(/(?<!^ {0,3})\[\^[^\]\s]+\]|\[\^[^\]\s]+\](?!:)/gm)?.map((mark) => mark.toLowerCase()),
  )
  const defined = new Map<string, string | undefined>()
  for (const { 0: line, 1: typed = '', 2: target, index } of text.matchAll(DEFINITION)) {
    const label = `[${typed.toLowerCase()}]`
    const at = { origin, offset: index, length: line.indexOf(']') + 1 }
    const say = (message: string, fix: string) =>
      warn(message, { code: 'left-out', fix, at, severity: 'note' })
    if (!defined.has(label)) {
      defined.set(label, target)
      if (/^\^\S+$/.test(typed) && !marks.has(label))
        say(
          `The footnote [${typed}] is left out, since nothing refers to it.`,
          `Put [${typed}] in the text, or remove it.`,
        )
    } else if (defined.get(label) !== target)
      say(
        `[${typed}] is defined again, and only its first definition counts.`,
        'Give one of them another label.',
      )
  }
}
