import { resolve } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import { messagesOf, type Place, placeOf } from '../../messages/message.ts'
import type { Rendered } from '../../render/render-page.ts'
import type { Page } from '../../source/page.ts'
import { readSource } from '../../source/read-source.ts'
import { type Link, unpackLinks } from '../../stages/links/kept-links.ts'
import { links } from '../../stages/links/link-check.ts'
import { LinkLocator } from '../../stages/links/locate.ts'

/** How and where a page's URLs were written, before they were made to count from the page. */
export class WrittenLinks {
  readonly #page: Page
  readonly #rendered: Rendered
  #links: Map<string, Link> | undefined

  constructor(page: Page, rendered: Rendered) {
    this.#page = page
    this.#rendered = rendered
  }

  /** Undefined for a URL that another plugin added. */
  spellingOf(path: string): string | undefined {
    return this.#linkTo(path)?.[2]
  }

  placeOf(path: string, config: ResolvedConfig): Place {
    const [, , written = '', from, offset = -1] = this.#linkTo(path) ?? []
    const file = from || this.#page.source
    try {
      const { text } = readSource(resolve(config.root, file), config, file)
      const found = written && new LinkLocator(text).find(written, offset)
      return found ? placeOf(file, text, found.offset, found.length) : { file }
    } catch (thrown) {
      // A generated page has no file.
      messagesOf(thrown)
      return { file }
    }
  }

  #linkTo(path: string): Link | undefined {
    this.#links ??= new Map(
      unpackLinks(this.#rendered.kept[links.name] as string | undefined)
        .filter(([, , written]) => written)
        .map((link) => [link[0], link] as const)
        .reverse(),
    )
    return this.#links.get(path)
  }
}
