import type { BundledTheme, ThemeRegistration } from 'shiki'

export interface Palette {
  /** For the `pre`. */
  style: string
  /** By a token's type and aliases. Undefined for the colour of plain code; a token of no known kind keeps `outer`. */
  colourOf(kinds: string[], outer: string | undefined): string | undefined
}

/** The TextMate scope by which a theme colours each of Prism's kinds of token. */
const SCOPES: Record<string, string> = {
  comment: 'comment prolog doctype cdata',
  string: 'string char attr-value url triple-quoted-string',
  'string.regexp': 'regex',
  'keyword.control': 'keyword important atrule rule directive',
  'keyword.operator': 'operator',
  'constant.numeric': 'number datetime',
  'constant.language': 'boolean constant symbol null entity',
  'entity.name.function': 'function function-definition macro decorator annotation',
  'entity.name.type': 'class-name type-definition namespace lifetime-annotation table',
  'support.type': 'builtin',
  'support.type.property-name': 'property',
  'entity.name.tag': 'tag selector key',
  'entity.other.attribute-name': 'attr-name',
  'markup.heading': 'title',
  'markup.inserted': 'inserted',
  'markup.deleted': 'deleted',
  source: 'interpolation script style',
}
const palettes = new Map<string, Promise<Palette>>()

/** The colours of one Shiki theme, or of a light and a dark one. */
export function paletteOf(themes: string[]): Promise<Palette> {
  const palette = palettes.get(themes.join()) ?? loadPalette(themes)
  palettes.set(themes.join(), palette)
  return palette
}

async function loadPalette(names: string[]): Promise<Palette> {
  const { bundledThemes } = await import('shiki/themes')
  const themes = await Promise.all(
    names.map(async (name) => (await bundledThemes[name as BundledTheme]()).default),
  )
  const both = (pick: (theme: ThemeRegistration) => string) =>
    themes.length > 1 ? `light-dark(${themes.map(pick).join(',')})` : themes.map(pick).join()
  const plain = both((theme) => colourIn(theme, ''))
  const colours = new Map<string, string | undefined>()
  for (const [scope, kinds] of Object.entries(SCOPES)) {
    const colour = both((theme) => colourIn(theme, scope))
    for (const kind of kinds.split(' ')) colours.set(kind, colour === plain ? undefined : colour)
  }
  const paper = both(
    ({ colors, type }) => colors?.['editor.background'] ?? (type === 'dark' ? '#000' : '#fff'),
  )
  return {
    style: `background-color:${paper};color:${plain}`,
    colourOf(kinds, outer) {
      const kind = kinds.find((each) => colours.has(each))
      return kind ? colours.get(kind) : outer
    },
  }
}

/** The rule with the longest selector that the scope starts with, and of those the last. */
function colourIn({ colors, tokenColors = [], type }: ThemeRegistration, scope: string): string {
  let best = { length: -1, colour: colors?.['editor.foreground'] ?? (type === 'dark' ? '#fff' : '#000') }
  for (const { scope: selectors = [], settings } of tokenColors) {
    for (const selector of [selectors].flat().flatMap((each) => each.split(/\s*,\s*/))) {
      const colour = settings?.foreground
      if (colour && selector.length >= best.length && `${scope}.`.startsWith(`${selector}.`))
        best = { length: selector.length, colour }
    }
  }
  return best.colour
}
