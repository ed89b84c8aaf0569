import { parse, type StartTag } from 'htmledit/tree'
import type { BundledLanguage, BundledTheme, HighlighterCore, RegexEngine } from 'shiki'
import { type Engine, LONGEST_LINE } from './engine.ts'

const highlighters = new Map<string, Promise<HighlighterCore>>()
let engine: Promise<RegexEngine> | undefined

export const withShiki: Engine = async (code, lang, themes) => {
  const { bundledLanguages } = await import('shiki/langs')
  if (!Object.hasOwn(bundledLanguages, lang)) return null
  const key = [lang, ...themes].join(' ')
  const highlighter = highlighters.get(key) ?? createHighlighter(lang, themes)
  highlighters.set(key, highlighter)

  const [light = '', dark] = themes
  const colours = dark ? { themes: { light, dark }, defaultColor: 'light-dark()' } : { theme: light }
  // A time limit would make the output depend on how busy the machine is.
  const options = { lang, ...colours, tokenizeTimeLimit: 0, tokenizeMaxLineLength: LONGEST_LINE }
  const html = (await highlighter).codeToHtml(code, options)
  const start = html.indexOf('<code>')
  const [pre] = parse(html.slice(0, start)) as [StartTag]
  const lines = html.slice(start + '<code>'.length, html.lastIndexOf('</code>'))
  return { classes: pre.get('class') ?? '', style: pre.get('style') ?? '', lines }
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
