import { join, resolve } from 'node:path'
import type { ResolvedConfig as ViteConfig } from 'vite'
import { type Indexed, indexPages } from '../indexing/index-site.ts'
import { scanGenerated } from '../indexing/scan-page.ts'
import { serialize } from '../markup/tree.ts'
import { rewriteUrls } from '../markup/urls/attributes.ts'
import { Failure } from '../messages/message.ts'
import { nodesOf } from '../preview/inject.ts'
import type { LiveSite } from '../preview/live-site.ts'
import { errorsIn } from '../preview/snapshot.ts'
import type { RunningProject } from '../project/running-project.ts'
import type { Page } from '../source/page.ts'
import { byCodeUnit, pathFrom } from '../system/paths.ts'
import { encodePath, splitUrl } from '../text/url.ts'
import { Locator, viteUrlOf } from './page/locator.ts'

/** The elements whose URLs Vite resolves, and puts its base before. */
const VITES_ELEMENTS = new Set(
  'audio embed image img input link object script source track use video'.split(' '),
)

/** Expands the HTML files that are Vite's own entries: all of an app's, and any that stand beside a site. */
export class HtmlEntries {
  readonly #vite: ViteConfig
  readonly #hasSourceFolder: boolean
  /** By file, as Vite last gave them. */
  readonly #texts = new Map<string, string>()

  constructor(vite: ViteConfig, hasSourceFolder: boolean) {
    this.#vite = vite
    this.#hasSourceFolder = hasSourceFolder
  }

  /** An app's index, which holds the entries that Vite has shown so far. */
  index(running: RunningProject): Promise<Indexed> {
    const entries = [...this.#texts].sort(([a], [b]) => byCodeUnit(a, b))
    const sources = entries.map(([file]) => ({
      file,
      path: pathFrom(this.#vite.root, file),
      source: pathFrom(running.config.root, file),
    }))
    const scans = sources.map(({ path, source }, at) =>
      scanGenerated(entries[at]?.[1] ?? '', path, source, running.config),
    )
    return indexPages(running, sources, scans)
  }

  async expand(html: string, filename: string, live: LiveSite): Promise<string> {
    // A server that renders on demand passes the URL of any route along with its index.html.
    const file = filename.endsWith('.html') ? resolve(filename) : join(this.#vite.root, 'index.html')
    if (this.#texts.get(file) !== html && !this.#hasSourceFolder) live.invalidate()
    this.#texts.set(file, html)
    const snapshot = await live.snapshot()
    const { site, messages } = this.#hasSourceFolder ? await this.index((await live.run()).running) : snapshot
    const entry = site.index.entryAt(pathFrom(this.#vite.root, file))
    if (!entry) return html
    const faults = entry.isBroken ? errorsIn(messages) : snapshot.faultsOf()
    if (faults.length > 0) throw new Failure(faults)

    // Vite decides where an entry goes, and an app that has no layout does not want the built-in one.
    const placed = { ...entry, page: { ...entry.page, output: entry.page.path } }
    const wantsLayout = entry.page.data.layout !== undefined || site.index.data.templates.has('layout')
    const options = { text: html, data: wantsLayout ? undefined : { layout: false } }
    const rendered = await snapshot.render(entry.page.output === entry.page.path ? entry : placed, options)
    live.report(
      rendered.messages.filter(({ severity }) => severity !== 'error'),
      entry.page.source,
    )
    if (rendered.text === undefined) throw new Failure(errorsIn(rendered.messages))
    if (!this.#hasSourceFolder) return rendered.text
    return this.#withViteUrls(rendered.text, placed.page, new Locator(snapshot, this.#vite))
  }

  /** Takes the site's base off what Vite will handle, and points into the source folder where a file is there. */
  #withViteUrls(html: string, page: Page, locator: Locator): string {
    const nodes = nodesOf(html)
    for (const tag of nodes) {
      if (tag.type !== 'startTag' || !VITES_ELEMENTS.has(tag.name) || tag.find('vite-ignore')) continue
      const isLinkOrClassic = tag.name === 'link' || (tag.name === 'script' && tag.get('type') !== 'module')
      let isLeftAlone = false
      for (const { name } of tag.attributes) {
        const attribute = tag.find(name)
        const rewritten =
          attribute &&
          rewriteUrls(tag, attribute, (url) => {
            const path = locator.pathOf(url, page)
            if (path === undefined) return url
            const located = locator.locate(path)
            // A link to a page or the feed, or a classic script of the site, is right as it is.
            isLeftAlone =
              isLinkOrClassic && (!located?.file || (tag.name === 'script' && located.place === 'site'))
            if (isLeftAlone) return url
            const file = located?.place === 'public' ? undefined : located?.file
            return (file ? viteUrlOf(file, this.#vite) : `/${encodePath(path)}`) + splitUrl(url)[1]
          })
        if (attribute && rewritten && rewritten !== tag.spelling(attribute)) tag.write(attribute, rewritten)
      }
      if (isLeftAlone) tag.set('vite-ignore', '')
    }
    return serialize(nodes)
  }
}
