import type { Data } from '../config/settings.ts'
import { isStartOf, type Node } from '../markup/tree.ts'

export type Peek = (template: string) => { nodes: readonly Node[]; data: Data } | undefined

// The html tag comes first, or nearly so.
const LOOK_AHEAD = 12

/** The `lang` of the html element that the page will have: its own, its header's, or its layout's. */
export function declaredLanguage(nodes: readonly Node[], data: Data, peek: Peek): string | undefined {
  const seen = new Set<string>()

  function inTemplate(name: unknown): string | undefined {
    if (typeof name !== 'string' || seen.has(name)) return undefined
    seen.add(name)
    const template = peek(name)
    return template && (inNodes(template.nodes) ?? inTemplate(template.data.layout))
  }

  function inNodes(list: readonly Node[]): string | undefined {
    for (const node of list.slice(0, LOOK_AHEAD)) {
      if (isStartOf(node, 'html')) return (!node.entities && (node.get('lang') ?? node.get('xml:lang'))) || ''
      if (node.type === 'startTag' && node.name !== 'p')
        return node.name === 'head' || node.name === 'body' ? '' : undefined
      const found =
        node.type === 'entity' ? inTemplate((node.name === 'header' && data.header) || node.name) : undefined
      if (found !== undefined) return found
    }
    return undefined
  }

  const own = inNodes(nodes)
  if (own !== undefined || data.layout === false) return own || undefined
  return (inTemplate(data.layout) ?? inTemplate('layout') ?? inTemplate(data.header ?? 'header')) || undefined
}

const locales = new Map<string, string | undefined>([['en-US', 'en-US']])

/**
 * A tag that Intl knows, or undefined: for any other, it would take the machine's language.
 * `de_CH` is read as `de-CH`.
 */
export function localeOf(language: string): string | undefined {
  if (locales.has(language)) return locales.get(language)
  try {
    locales.set(language, Intl.DateTimeFormat.supportedLocalesOf(language.trim().replaceAll('_', '-'))[0])
  } catch {
    locales.set(language, undefined)
  }
  return locales.get(language)
}
