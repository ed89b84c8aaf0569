import { join, sep } from 'node:path'
import type {
  HtmlTagDescriptor,
  IndexHtmlTransformContext,
  IndexHtmlTransformHook,
  ResolvedConfig as ViteConfig,
} from 'vite'
import { linkFrom } from '../../config/public-url.ts'
import type { ResolvedConfig } from '../../config/settings.ts'
import { CODE_ELEMENTS } from '../../markup/tree.ts'
import { injectTags, nodesOf } from '../../preview/inject.ts'
import type { Page } from '../../source/page.ts'
import { chunkImportMapOf, withImportMapsFirst } from './import-maps.ts'

export const PLUGIN_NAME = 'htmledit'

const VARIABLE = /%(\w+)%/g
const TAKES_NONCE = /^(?:script|style)$|^link .*\b(?:stylesheet|modulepreload|preload)\b/i

type HookContext = ThisParameterType<IndexHtmlTransformHook>
type Adjust = (tag: HtmlTagDescriptor) => HtmlTagDescriptor
type Extras = Omit<IndexHtmlTransformContext, 'path' | 'filename'>

/**
 * Does to a page what Vite does to an HTML entry around bundling it, in Vite's order. Vite has no way to do
 * this for a page that is not an entry, and in dev it would apply the base again and rewrite code samples.
 */
export class HtmlHooks {
  readonly #vite: ViteConfig
  readonly #hooks: Record<'pre' | 'normal' | 'post', IndexHtmlTransformHook[]> = {
    pre: [],
    normal: [],
    post: [],
  }
  readonly #variables: Map<string, string>

  constructor(vite: ViteConfig) {
    this.#vite = vite
    this.#variables = variablesOf(vite)
    for (const { name, transformIndexHtml: hook } of vite.plugins) {
      // Ours expands Vite's own entries, and these pages are expanded already.
      if (!hook || name === PLUGIN_NAME) continue
      if (typeof hook === 'function') this.#hooks.normal.push(hook)
      else this.#hooks[hook.order ?? 'normal'].push(hook.handler)
    }
  }

  /** The `pre` hooks, whose scripts and stylesheets are bundled, then `%VITE_NAME%`. */
  async before(
    html: string,
    page: Page,
    config: ResolvedConfig,
    host: HookContext,
    extras: Extras = {},
  ): Promise<string> {
    // Vite puts its base before the root-absolute URLs of these tags.
    const rebase = (tag: HtmlTagDescriptor) => {
      const attrs = { ...tag.attrs }
      const name = tag.tag === 'link' ? 'href' : 'src'
      const url = attrs[name]
      const isRootAbsolute = typeof url === 'string' && /^\/(?!\/)/.test(url)
      if (isRootAbsolute && (config.base === '/' || !url.startsWith(config.base)))
        attrs[name] = linkFrom(page.output, url, config)
      return { ...tag, attrs }
    }
    return this.#fillVariables(await this.#run(this.#hooks.pre, html, page, host, extras, rebase))
  }

  /** The other hooks, whose tags go through `adjust`, then the import map and `html.cspNonce`. */
  async after(html: string, page: Page, host: HookContext, extras: Extras, adjust?: Adjust): Promise<string> {
    const { normal, post } = this.#hooks
    const hooked = await this.#run([...normal, ...post], html, page, host, extras, adjust)
    return this.#addNonce(withImportMapsFirst(hooked, chunkImportMapOf(this.#vite, extras.bundle)))
  }

  async #run(
    hooks: IndexHtmlTransformHook[],
    given: string,
    { output }: Page,
    host: HookContext,
    extras: Extras,
    adjust: Adjust = (tag) => tag,
  ): Promise<string> {
    let html = given
    for (const hook of hooks) {
      const filename = join(this.#vite.root, output).replaceAll(sep, '/')
      const result = await hook.call(host, html, { path: `/${output}`, filename, ...extras })
      if (!result) continue
      if (typeof result === 'string') html = result
      else if (Array.isArray(result)) html = injectTags(html, result.map(adjust))
      else html = injectTags(result.html || html, (result.tags ?? []).map(adjust))
    }
    return html
  }

  #fillVariables(html: string): string {
    const fill = (text: string) => text.replace(VARIABLE, (all, name) => this.#variables.get(name) ?? all)
    if (fill(html) === html) return html
    let codeDepth = 0
    let filled = ''
    for (const node of nodesOf(html)) {
      filled += codeDepth > 0 ? node.value : fill(node.value)
      if (node.type !== 'startTag' && node.type !== 'endTag') continue
      if (CODE_ELEMENTS.has(node.name) || node.name === 'xmp')
        codeDepth = Math.max(0, codeDepth + (node.type === 'startTag' ? 1 : -1))
    }
    return filled
  }

  #addNonce(html: string): string {
    const nonce = this.#vite.html?.cspNonce
    if (!nonce) return html
    const nodes = nodesOf(
      injectTags(html, [{ tag: 'meta', attrs: { property: 'csp-nonce', nonce }, injectTo: 'head' }]),
    )
    for (const node of nodes) {
      if (node.type !== 'startTag' || node.get('nonce') !== undefined) continue
      if (TAKES_NONCE.test(node.name === 'link' ? `link ${node.get('rel')}` : node.name))
        node.set('nonce', nonce)
    }
    return nodes.map(({ value }) => value).join('')
  }
}

function variablesOf({ env, define = {} }: ViteConfig): Map<string, string> {
  const variables = new Map(Object.entries(env).map(([name, value]) => [name, String(value)]))
  for (const [key, value] of Object.entries(define)) {
    const name = /^import\.meta\.env\.(.+)/.exec(key)?.[1]
    const code = typeof value === 'string' ? value : JSON.stringify(value)
    if (name) variables.set(name, /^"(?:[^"\\]|\\.)*"$/.test(code) ? JSON.parse(code) : code)
  }
  return variables
}
