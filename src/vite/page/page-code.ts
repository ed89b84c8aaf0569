import type { Attribute, StartTag } from '../../markup/start-tag.ts'
import { hasBaseTag } from '../../markup/structure.ts'
import { isEndOf, type Node } from '../../markup/tree.ts'
import { error, Failure } from '../../messages/message.ts'
import { isModuleScript } from '../../preview/inject.ts'
import type { Page } from '../../source/page.ts'
import { NEEDS_COMPILING } from '../../stages/links/uncompiled.ts'
import { isSitePath, splitUrl } from '../../text/url.ts'
import type { Locator } from './locator.ts'

/** A module script or a stylesheet that a page uses. */
export interface PageCode {
  /** A hint fetches a module early, and does not run it. */
  kind: 'script' | 'style' | 'hint'
  tag: StartTag
  /** Where the whole element lies in the page. */
  start: number
  end: number
  /** From the site's root. Undefined for an inline script. */
  path: string | undefined
  /** The id of its file or inline module. Undefined when only another plugin could know it. */
  id: string | undefined
  /** How to import it, where Vite has resolved it. */
  specifier?: string
  query: string
}

/** The scripts and stylesheets of a page that are Vite's to handle. `inline` gives the id for a script's text. */
export function findPageCode(
  nodes: readonly Node[],
  page: Page,
  locator: Locator,
  inline: (code: string) => string,
): PageCode[] {
  const found: PageCode[] = []
  const isUnderBase = hasBaseTag(nodes)
  let templateDepth = 0
  nodes.forEach((tag, index) => {
    if (isEndOf(tag, 'template')) templateDepth = Math.max(0, templateDepth - 1)
    if (tag.type !== 'startTag') return
    if (tag.name === 'template') templateDepth++
    // A script in a template must wait until that is used, and a bundle would run it at once.
    const kind = isModuleScript(tag) && templateDepth === 0 ? 'script' : kindOfLink(tag)
    if (!kind || tag.find('vite-ignore') || tag.find('integrity')) return

    const inside = kind === 'script' && nodes[index + 1]?.type === 'verbatim' ? nodes[index + 1] : undefined
    const closing = kind === 'script' ? nodes[index + (inside ? 2 : 1)] : undefined
    if (kind === 'script' && !isEndOf(closing, 'script')) return
    const start = tag.offset
    const end = start + tag.value.length + (inside?.value.length ?? 0) + (closing?.value.length ?? 0)
    const url = tag.get(kind === 'script' ? 'src' : 'href')?.trim()
    if (url === undefined) {
      if (inside?.value.trim())
        found.push({ kind, tag, start, end, path: undefined, id: inline(inside.value), query: '' })
      return
    }
    const path =
      isUnderBase && isSitePath(url) && !url.startsWith('/') ? undefined : locator.pathOf(url, page)
    // Vite takes these characters in an id for the start of a query.
    if (path !== undefined && /[?#]/.test(path) && NEEDS_COMPILING.test(path)) {
      const message = `Vite cannot compile ${path}, since its path has a # or ? in it.`
      throw new Failure(error('bad-path', message, 'Rename it.', { file: page.source }))
    }
    if (path === undefined || /[?#]/.test(path)) return
    const located = locator.locate(path)
    if (located && (located.place === 'public' || !located.file)) return
    const query = splitUrl(url)[1].replace(/#.*/s, '')
    found.push({ kind, tag, start, end, path, id: located?.file && locator.moduleIdOf(located.file), query })
  })
  return found
}

function kindOfLink(tag: StartTag): 'style' | 'hint' | undefined {
  if (tag.name !== 'link') return undefined
  const rel = (tag.get('rel') ?? '').toLowerCase().split(/\s+/)
  if (rel.includes('stylesheet') || (rel.includes('preload') && tag.get('as') === 'style')) return 'style'
  return rel.includes('modulepreload') ? 'hint' : undefined
}

/** Whether a stylesheet may not apply, and so must not be merged with others. */
export function isConditional({ tag }: PageCode): boolean {
  return ['media', 'disabled', 'title', 'as'].some((name) => tag.find(name))
}

/** The element with another URL, and every other attribute as its author wrote it. */
export function pointedAt({ kind, tag }: PageCode, url: string): string {
  const copy = tag.copy()
  copy.set(kind === 'script' ? 'src' : 'href', url)
  if (kind !== 'script') return copy.value
  // Plugins know a module script by the way that Vite starts one.
  const { start, end, quote = '' } = copy.find('type') as Attribute
  const before = copy.value.slice('<script'.length, start - quote.length).replace(/\s*type\s*=\s*$/i, '')
  return `<script type="module"${before}${copy.value.slice(end + quote.length)}</script>`
}
