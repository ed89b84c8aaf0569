import { didYouMean, fail, type Module, type ResolvedConfig, type StageContext } from 'htmledit/module'
import { isEndOf, isStartOf, type Node, parse, type StartTag, stage, textOf } from 'htmledit/tree'
import type { Coloured } from './engine.ts'
import { withPrism } from './prism.ts'
import { withShiki } from './shiki.ts'

/** One theme, or a light and a dark one. */
function themesOf({ highlight }: ResolvedConfig): string[] {
  if (typeof highlight === 'string') return [highlight]
  if (!highlight) return []
  const { light = 'github-light', dark = 'github-dark' } = highlight === true ? {} : highlight
  return [light, dark]
}

export const highlight: Module = {
  name: 'htmledit:highlight',
  version: '1.0.0',
  pure: true,

  async init({ config }) {
    for (const theme of config.highlight === true ? [] : themesOf(config)) {
      const names = Object.keys((await import('shiki/themes')).bundledThemes)
      const fix = didYouMean(theme, names) ?? `The themes are ${names.join(', ')}.`
      if (!names.includes(theme))
        fail(`\`highlight\` names an unknown theme "${theme}".`, { code: 'bad-config', fix })
    }
  },

  stages: [stage((tree, context) => (context.config.highlight ? colourBlocks(tree, context) : undefined))],
}

async function colourBlocks(tree: { children: Node[] }, context: StageContext): Promise<void> {
  const nodes = tree.children
  if (!nodes.some((node) => isStartOf(node, 'pre'))) return
  const out: Node[] = []
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node
    out.push(node)
    if (!isStartOf(node, 'code')) continue
    const before = nodes[index - 1]
    const pre = before?.value.trim() === '' ? nodes[index - 2] : before
    if (!isStartOf(pre, 'pre')) continue
    const language = /(?:^|\s)lang(?:uage)?-([\w+#-]+)/.exec(`${node.get('class')} ${pre.get('class')}`)?.[1]
    let end = index + 1
    while (nodes[end]?.type === 'raw' && !/<[a-z/]/.test(nodes[end]?.value ?? '')) end++
    // Code that its author has marked up is left alone.
    if (!language || !isEndOf(nodes[end], 'code')) continue
    const code = textOf(nodes.slice(index + 1, end))
    const coloured = await colour(code.replace(/\r?\n$/, ''), language.toLowerCase(), context)
    if (!coloured) continue
    dress(pre, coloured)
    const html = coloured.lines + (code.endsWith('\n') ? '\n' : '')
    // The lines that a fence marks are found by their tags.
    if (node.get('data-htmledit-lines')) for (const each of parse(html, pre.origin)) out.push(each)
    else out.push({ type: 'raw', value: html, origin: pre.origin })
    index = end - 1
  }
  tree.children = out
}

function colour(
  code: string,
  language: string,
  { config, remember }: StageContext,
): Promise<Coloured | null> {
  const engine =
    typeof config.highlight === 'object' && config.highlight.engine === 'fast' ? withPrism : withShiki
  return remember(`${language} ${code}`, () => engine(code, language, themesOf(config)))
}

function dress(pre: StartTag, { classes, style }: Coloured): void {
  pre.set('class', [pre.get('class'), classes].filter(Boolean).join(' '))
  pre.set('style', [style, pre.get('style')].filter(Boolean).join(';'))
  if (pre.get('tabindex') === undefined) pre.set('tabindex', '0')
}
