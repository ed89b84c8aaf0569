import { resolve } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import { type Place, placeOf } from '../../messages/message.ts'
import type { Rendered } from '../../render/render-page.ts'
import type { Page } from '../../source/page.ts'
import { readSource } from '../../source/read-source.ts'
import { type Link, unpackLinks } from '../../stages/links/kept-links.ts'
import { links } from '../../stages/links/link-check.ts'
import { LinkLocator } from '../../stages/links/locate.ts'
import { statOf } from '../../system/fingerprint.ts'

/** How and where a page's URLs were written, before they were made to count from the page. */
export class WrittenLinks {
  readonly #page: Page
  readonly #rendered: Rendered
  readonly #config: ResolvedConfig
  readonly #texts = new Map<string, string>()
  #links: Map<string, Link> | undefined

  constructor(page: Page, rendered: Rendered, config: ResolvedConfig) {
    this.#page = page
    this.#rendered = rendered
    this.#config = config
  }

  /** Undefined for a URL that another plugin added. */
  spellingOf(path: string): string | undefined {
    const [, , written, from] = this.#linkTo(path) ?? []
    if (!written || written.startsWith('/')) return written
    // A URL in CSS or a srcset is kept only as it came out, so its file is searched for what that ends with.
    const text = this.#textOf(from || this.#page.source)
    const tails = path.split('/').map((_, at, all) => all.slice(at).join('/'))
    return (
      [written, ...tails].find((each) => [...`"'(= `].some((sign) => text.includes(sign + each))) ?? written
    )
  }

  placeOf(path: string): Place {
    const [, , written = '', from, offset = -1] = this.#linkTo(path) ?? []
    const file = from || this.#page.source
    const text = this.#textOf(file)
    const found = text && written && new LinkLocator(text).find(written, offset)
    return found ? placeOf(file, text, found.offset, found.length) : { file }
  }

  #textOf(file: string): string {
    const path = resolve(this.#config.root, file)
    // A generated page has no file.
    const text =
      this.#texts.get(file) ?? (statOf(path)?.isFile() ? readSource(path, this.#config, file).text : '')
    this.#texts.set(file, text)
    return text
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
