import { escapeText } from 'htmledit/tree'
import { type Engine, LONGEST_LINE } from './engine.ts'
import { paletteOf } from './palette.ts'
import { type Token, tokenizerFor } from './prism-grammars.ts'

export const withPrism: Engine = async (code, language, themes) => {
  const tokenize = tokenizerFor(language)
  if (!tokenize) return null
  const palette = await paletteOf(themes)
  const text = code.replaceAll('\r\n', '\n')
  const runs: [colour: string | undefined, text: string][] = []
  const add = (token: Token, colour: string | undefined) => {
    if (Array.isArray(token)) for (const each of token) add(each, colour)
    else if (typeof token !== 'string')
      add(token.content, palette.colourOf([token.type, token.alias ?? []].flat(), colour))
    else if (runs.length > 0 && (runs.at(-1)?.[0] === colour || !token.trim()))
      (runs.at(-1) as string[])[1] += token
    else runs.push([colour, token])
  }
  add(text.split('\n').some(({ length }) => length > LONGEST_LINE) ? text : tokenize(text), undefined)
  const html = runs.map(([colour, run]) =>
    colour ? escapeText(run).replace(/[^\n]+/g, `<span style="color:${colour}">$&</span>`) : escapeText(run),
  )
  const lines = `<span class="line">${html.join('').replaceAll('\n', '</span>\n<span class="line">')}</span>`
  // The class is Shiki's too, so that a stylesheet fits both.
  return { classes: 'shiki', style: palette.style, lines }
}
