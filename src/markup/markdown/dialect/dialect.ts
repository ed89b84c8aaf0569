import type { MarkdownOptions } from '../../../config/settings.ts'

type Feature = keyof MarkdownOptions | 'alerts' | 'code'

/** What Markdown is read beyond GFM. `plugin` is syntax that one of the site's own plugins deals with. */
export type Dialect = Readonly<Record<Feature, boolean | 'plugin'>>

/** By their functions' names. Others are found by their effect: they have had the text first. */
const PLUGINS: Record<Feature, RegExp> = {
  alerts: /alert|callout|admonition/i,
  code: /^(?:rehypePrettyCode|rehypeExpressiveCode|rehypeShiki|(?:remark|rehype)(?:Flexible)?CodeTitles?)$/,
  containers: /^remark(?:Directive|(?:Flexible|Custom)?Containers?)$/,
  definitions: /^remark(?:DefinitionList|Deflist)$/i,
  diagrams: /mermaid/i,
  math: /^remarkMath$/,
  smart: /smartypants|textr/i,
  wikilinks: /wiki-?link/i,
}

export function dialectOf(options: MarkdownOptions = {}, pluginNames: readonly string[] = []): Dialect {
  const wanted = { ...options, alerts: true, code: true }
  const states = Object.entries(PLUGINS).map(([feature, names]) => [
    feature,
    pluginNames.some((name) => names.test(name)) ? 'plugin' : Boolean(wanted[feature as Feature]),
  ])
  return Object.fromEntries(states)
}

export const USUAL_DIALECT: Dialect = dialectOf()
