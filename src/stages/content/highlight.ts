import { didYouMean, fail, type Module, type ResolvedConfig } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { elementAt, isEndOf, isStartOf, parse, type StartTag, stage, textOf } from 'htmledit/tree'
import type { BundledLanguage, BundledTheme, HighlighterCore, RegexEngine } from 'shiki'

// Some grammars take minutes over one minified line.
const LONGEST_LINE = 2000
const highlighters = new Map<string, Promise<HighlighterCore>>()
let engine: Promise<RegexEngine> | undefined

/** One theme, or a light and a dark one. */
function themesOf({ highlight }: ResolvedConfig): string[] {
  if (typeof highlight === 'object') return [highlight.light, highlight.dark]
  return typeof highlight === 'string' ? [highlight] : highlight ? ['github-light', 'github-dark'] : []
}

export const highlight: Module = {
  name: 'htmledit:highlight',
  version: '1.0.0',
  pure: true,

  async init({ config }) {
    for (const theme of themesOf(config)) {
      const names = Object.keys((await import('shiki/themes')).bundledThemes)
      const fix = didYouMean(theme, names) ?? `The themes are ${names.join(', ')}.`
      if (!names.includes(theme))
        fail(`\`highlight\` names an unknown theme "${theme}".`, { code: 'bad-config', fix })
    }
  },

  stages: [
    stage((tree, { config }) => (config.highlight ? colourBlocks(tree, themesOf(config)) : undefined)),
  ],
}

async function colourBlocks(tree: { children: Node[] }, themes: string[]): Promise<void> {
  const nodes = tree.children
  const out: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    out.push(node)
    const before = nodes[index - 1]
    const pre = before?.value.trim() === '' ? nodes[index - 2] : before
    if (!isStartOf(node, 'code') || !isStartOf(pre, 'pre')) continue
    const language = /(?:^|\s)lang(?:uage)?-([\w+#-]+)/.exec(`${node.get('class')} ${pre.get('class')}`)?.[1]
    let end = index + 1
    while (nodes[end]?.type === 'raw') end++
    // Code that its author has marked up is left alone.
    const coloured =
      language &&
      isEndOf(nodes[end], 'code') &&
      (await colour(textOf(nodes.slice(index + 1, end)), language.toLowerCase(), themes, pre))
    if (!coloured) continue
    for (const each of coloured) out.push(each)
    index = end - 1
  }
  tree.children = out
}

async function colour(
  code: string,
  lang: string,
  themes: string[],
  pre: StartTag,
): Promise<Node[] | undefined> {
  const { bundledLanguages } = await import('shiki/langs')
  if (!Object.hasOwn(bundledLanguages, lang)) return undefined
  const key = [lang, ...themes].join(' ')
  const highlighter = highlighters.get(key) ?? createHighlighter(lang, themes)
  highlighters.set(key, highlighter)

  const [light = '', dark] = themes
  const colours = dark ? { themes: { light, dark }, defaultColor: 'light-dark()' } : { theme: light }
  // A time limit would make the output depend on how busy the machine is.
  const options = { lang, ...colours, tokenizeTimeLimit: 0, tokenizeMaxLineLength: LONGEST_LINE }
  const nodes = parse((await highlighter).codeToHtml(code.replace(/\r?\n$/, ''), options), pre.origin)
  const made = nodes[0] as StartTag
  pre.set('class', [pre.get('class'), made.get('class')].filter(Boolean).join(' '))
  pre.set('style', [made.get('style'), pre.get('style')].filter(Boolean).join(';'))
  if (pre.get('tabindex') === undefined) pre.set('tabindex', '0')
  const { inside } = elementAt(
    nodes,
    nodes.findIndex((node) => isStartOf(node, 'code')),
  )
  return [...inside, ...parse(code.endsWith('\n') ? '\n' : '', pre.origin)]
}

/** One for each language: in a shared one, colours would depend on which other grammars were loaded first. */
async function createHighlighter(lang: string, themes: string[]): Promise<HighlighterCore> {
  const [{ createHighlighterCore }, { createOnigurumaEngine }, { bundledLanguages }, { bundledThemes }] =
    await Promise.all([
      import('shiki/core'),
      import('shiki/engine/oniguruma'),
      import('shiki/langs'),
      import('shiki/themes'),
    ])
  engine ??= createOnigurumaEngine(import('shiki/wasm'))
  const langs = [bundledLanguages[lang as BundledLanguage]]
  return createHighlighterCore({
    engine,
    langs,
    themes: themes.map((name) => bundledThemes[name as BundledTheme]),
    warnings: false,
  })
}
