import type { Module, StageContext } from 'htmledit/module'
import { isStartOf, type Node, type Origin, parse, serialize, stage, textOf } from 'htmledit/tree'

interface Sign {
  key: 'math' | 'wikilinks' | 'containers' | 'definitions' | 'diagrams'
  /** A quicker test, which every file gets: it must have one of these. A rare first character is quickest. */
  hints: string[]
  pattern: RegExp
  what: string
  /** A page whose scripts match deals with it in the browser. */
  script?: RegExp
}

const SIGNS: Sign[] = [
  {
    key: 'math',
    hints: ['$', '`math'],
    pattern:
      /^[ \t>]*(?:\$\$\s*$|\$\$.+\$\$\s*$|```math$)|(?<![\\\w$])\$(?=\S)[^$\n`]{0,200}?(?:\\[a-z{]|[_^]\{|\w\^\w)[^$\n`]{0,200}\$(?!\w)/gim,
    what: 'formula',
    script: /katex|mathjax|temml/i,
  },
  {
    key: 'wikilinks',
    hints: ['[['],
    pattern: /(?<![\\\w\]])\[\[(?!(?:toc|TOC)\]\])\p{L}[^[\]\n,=]{1,200}\]\](?![([])/gu,
    what: 'wikilink',
  },
  {
    key: 'containers',
    hints: [':::', '!!! ', '??? '],
    pattern: /^[ \t]*(?::{3,} ?[a-z]+|(?:!!!|\?\?\?) [a-z]+(?: ".*")?$)/gm,
    what: 'container',
  },
  { key: 'definitions', hints: ['\n: '], pattern: /(?<=\S\n): +\S/g, what: 'definition' },
  {
    key: 'diagrams',
    hints: ['``m', '`` m', '~~m', '~~ m'],
    pattern: /^[ \t>]*(?:```|~~~) ?mermaid$/gm,
    what: 'diagram',
    script: /mermaid/i,
  },
]
/** Other generators' Markdown, for which there is no key. */
const FOREIGN = [
  {
    pattern: /^(?:\[TOC\]|\[\[(?:toc|TOC|_TOC_)\]\])$/m,
    what: 'A marker for the contents',
    fix: 'Write &toc;, or remove it.',
  },
  {
    pattern: /(?<=\))\{:? *(?:[.#][a-z]|[a-z-]+=)[^{}\n]{0,200}\}/,
    what: 'A list of attributes after a link or a picture',
    fix: 'Write the element as HTML.',
  },
]
const CODE = /^[ \t>]*(`{3,}|~{3,}).*\n([\s\S]*?)(?:^[ \t>]*\1|(?![\s\S]))|(`+)[^`\n]+\3/gm

/** Tells of Markdown that is printed as it was typed, since the key for it is off or a file stands in between. */
export const unreadSyntax: Module = {
  name: 'htmledit:unread-syntax',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      const origins = new Set<Origin>()
      let last: Origin | undefined
      for (const { origin } of children) {
        if (origin !== last && origin?.dialect && origin.format === 'markdown') origins.add(origin)
        last = origin
      }
      for (const origin of origins) {
        const has = (hint: string) => origin.text.includes(hint)
        for (const sign of SIGNS)
          if (origin.dialect?.[sign.key] === false && sign.hints.some(has))
            noteSign(sign, origin, children, context)
        if (has('TOC') || has('[toc') || has('){')) noteForeign(origin, children, context)
      }
    }),
  ],
}

/** The file's text with its code blanked out. A fence's first line stays. */
function withoutCode(text: string): string {
  return text.replace(CODE, (code, fence) => {
    const kept = fence ? code.indexOf('\n') : 0
    return code.slice(0, kept) + code.slice(kept).replace(/./g, ' ')
  })
}

/** What the page shows of a file, outside code. */
function proseOf(origin: Origin, nodes: Node[]): string {
  const html = serialize(nodes.filter((node) => node.origin === origin))
  return textOf(parse(html.replace(/<(pre|code)\b[\s\S]*?<\/\1>/g, ' ')))
}

function noteSign(
  { key, pattern, what, script }: Sign,
  origin: Origin,
  nodes: Node[],
  context: StageContext,
): void {
  const { text } = origin
  // `false` says that the site has made up its mind.
  if (context.config.markdown?.[key] === false) return
  if (text.search(pattern) < 0) return
  const [match] = withoutCode(text).matchAll(pattern)
  if (!match || (script && nodes.some((node) => isScript(node) && script.test(node.value)))) return
  const typed = match[0].replace(/^[ \t>]*/, '')
  // A plugin, or a condition, may have taken it away.
  const isShown = /^[`~]/.test(typed)
    ? nodes.some(
        (node) => isStartOf(node, 'code') && node.get('class') === `language-${typed.replace(/\W/g, '')}`,
      )
    : proseOf(origin, nodes).includes(/^[^\w\s\\]+/.exec(typed)?.[0].slice(0, 2) ?? typed)
  if (!isShown) return
  context.warn(`This looks like a ${what}, and is shown as text, since \`markdown.${key}\` is not set.`, {
    code: 'syntax-off',
    severity: 'note',
    fix: `Add \`markdown: { ${key}: true }\` to the config, or \`false\` to keep it so.`,
    at: { origin, offset: match.index + match[0].length - typed.length },
    once: true,
  })
}

function noteForeign(origin: Origin, nodes: Node[], { warn }: StageContext): void {
  for (const { pattern, what, fix } of FOREIGN) {
    const match = pattern.test(origin.text) && pattern.exec(withoutCode(origin.text))
    // A plugin may have read it. Quotes may have been curled.
    if (!match || !proseOf(origin, nodes).includes(match[0].replace(/["'].*/, ''))) continue
    warn(`${what} is shown as it is typed.`, {
      code: 'foreign-syntax',
      severity: 'note',
      fix,
      at: { origin, offset: match.index, length: match[0].length },
      once: true,
    })
  }
}

function isScript(node: Node): boolean {
  return node.type === 'verbatim' || isStartOf(node, 'script')
}
