import { type FinishContext, listOf, type Page, unlessBlank } from 'htmledit/module'
import { bodyOf, mapUrls, parse, serialize } from 'htmledit/tree'
import { addressOf } from 'htmledit/url'
import { type Feed, namesOf } from './editions.ts'
import type { Entry } from './format.ts'
import { isFeedLink } from './links.ts'

/** Makes entries of pages. A page is rendered once, however many feeds have it. */
export class Entries {
  readonly #build: FinishContext
  readonly #contents = new Map<Page, string>()

  constructor(build: FinishContext) {
    this.#build = build
  }

  async of(page: Page, updated: string, { content }: Feed, usualLang: string): Promise<Entry> {
    const build = this.#build
    const { title, data } = page
    const address = addressOf(page.url, build.config)
    const isFull = content !== 'summary'
    const summary = isFull ? (unlessBlank(data.summary) ?? data.description) : await build.summaryOf(page)
    const lang = typeof data.lang === 'string' && data.lang.trim().replaceAll('_', '-')
    return {
      title,
      address,
      published: build.dateOf(page, 'date'),
      updated,
      authors: namesOf(data.authors ?? data.author),
      tags: listOf(data.tags),
      lang: lang && lang !== usualLang ? lang : undefined,
      summary: typeof summary === 'string' ? unlessBlank(summary) : undefined,
      html: isFull ? (this.#contents.get(page) ?? (await this.#render(page, address))) : undefined,
    }
  }

  async #render(page: Page, address: string): Promise<string> {
    const { config, contentOf } = this.#build
    const nodes = bodyOf(parse(await contentOf(page)).filter((node) => !isFeedLink(node, config)))
    mapUrls(nodes, ({ url, attribute }) =>
      (attribute === 'href' || !url.startsWith('#')) && !URL.canParse(url) && URL.canParse(url, address)
        ? new URL(url, address).href
        : undefined,
    )
    const html = serialize(nodes)
    this.#contents.set(page, html)
    return html
  }
}
