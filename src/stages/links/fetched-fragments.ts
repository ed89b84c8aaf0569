import { join } from 'node:path'
import { formatOf, type Page, type RenderedBuildContext } from 'htmledit/module'
import { parse, type StartTag, startsDocument } from 'htmledit/tree'
import { decodePath, folderOf, isSitePath, resolvePath } from 'htmledit/url'

/** Stands for the spelling of a kept link whose target a script loads. */
export const FETCHED = 'fetched'

const FETCH =
  /(?:\bfetch|\.load|\.get|\.ajax|\.open)\(\s*(?:["']GET["']\s*,\s*)?["'`]([^"'`\s?#]{1,300}\.html?)["'`?#]/gi
const FETCHING_ATTRIBUTES = ['hx-get', 'data-hx-get', 'w3-include-html', 'data-include']

/** The HTML files that some code loads. `window.open` shows a page, and does not load it into another. */
export function fetchedIn(code: string): string[] {
  if (!code.includes('.htm')) return []
  const found = [...code.matchAll(FETCH)].filter(([all]) => !/^\.open\(\s*(?!["']GET)/i.test(all))
  return found.map(([, path]) => path as string).filter(isSitePath)
}

export function fetchedBy(tag: StartTag): string[] {
  return FETCHING_ATTRIBUTES.flatMap((name) => tag.get(name) ?? [])
}

/** Notes each fragment that a script puts into a page, and that has been given a layout. */
export class FetchedFragments {
  readonly #build: RenderedBuildContext
  readonly #pages: Map<string, Page>
  readonly #scripts = new Map<string, string[]>()

  constructor(build: RenderedBuildContext) {
    this.#build = build
    const mayBeWrapped = ({ path, data }: Page) => formatOf(path) === 'html' && data.layout === undefined
    this.#pages = new Map(build.pages.filter(mayBeWrapped).map((page) => [page.path, page]))
  }

  /** A script's paths count from the page that runs it. */
  checkScript(script: string, page: Page): void {
    if (this.#pages.size === 0 || !this.#build.hasSource(script)) return
    const paths = this.#scripts.get(script) ?? fetchedIn(this.#textOf(script))
    this.#scripts.set(script, paths)
    for (const path of paths) this.check(resolvePath(folderOf(page.output), decodePath(path)))
  }

  check(path: string): void {
    const page = this.#pages.get(path)
    if (!page) return
    this.#pages.delete(path)
    const { config, template, warn } = this.#build
    const text = this.#textOf(path)
    // One that starts with front matter, an entity or a directive is meant to be built up.
    if (!text || /^\s*(?:---|\+\+\+|&|<!--#)/.test(text) || startsDocument(parse(text))) return
    if (config.ssi && !['layout', 'header', 'footer'].some(template)) return
    warn('A script loads this file, and gets it with a layout around it.', {
      code: 'wrapped-fragment',
      fix: 'List it under `copy`, or give it `layout: false`.',
      page,
      severity: 'note',
    })
  }

  #textOf(path: string): string {
    try {
      return this.#build.read(join(this.#build.config.source, path))
    } catch {
      // It may be generated, or too large to be a page.
      return ''
    }
  }
}
