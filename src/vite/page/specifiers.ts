import { join } from 'node:path'
import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { percentDecoded, splitUrl } from '../../text/url.ts'
import { idOf } from './locator.ts'

export type Resolve = (specifier: string, importer: string) => Promise<Rollup.PartialResolvedId | null>

export interface Resolved {
  specifier: string
  id: string
  isExternal: boolean
}

/** Whether a URL is written as a package's name or an alias may be. */
export function isBare(written: string | undefined): written is string {
  return written !== undefined && /^(?!\.{0,2}\/)./.test(written)
}

/** Asks Vite about the URLs that lead to no file: aliases, packages and other plugins' modules. */
export class Specifiers {
  readonly #vite: ViteConfig
  readonly #resolve: Resolve
  readonly #answers = new Map<string, ReturnType<Resolve>>()
  readonly #claimed = new Set<string>()

  constructor(vite: ViteConfig, resolve: Resolve) {
    this.#vite = vite
    this.#resolve = resolve
  }

  /** Whether a link to this path has turned out to be Vite's affair, and so is not broken. */
  isClaimed(path: string): boolean {
    return this.#claimed.has(path)
  }

  claim(path: string): void {
    this.#claimed.add(path)
  }

  isAlias(specifier: string): boolean {
    return this.#vite.resolve.alias.some(({ find }) =>
      typeof find === 'string' ? `${specifier}/`.startsWith(`${find}/`) : specifier.search(find) >= 0,
    )
  }

  /** A script or stylesheet. */
  code(path: string, written: string | undefined): Promise<Resolved | undefined> {
    return this.#first(path, [`/${path}`, ...bareIn(written)])
  }

  /** A picture, a font or the like. A plain path is not tried, since it could reach what the site withholds. */
  asset(path: string, written: string | undefined): Promise<Resolved | undefined> {
    return this.#first(path, [...(this.isAlias(`/${path}`) ? [`/${path}`] : []), ...bareIn(written)])
  }

  async #first(path: string, specifiers: string[]): Promise<Resolved | undefined> {
    for (const specifier of specifiers) {
      // Vite counts a bare name in an HTML file from that file's folder first, which has been tried.
      const importer = idOf(join(this.#vite.root, specifier.startsWith('/') ? 'index.html' : 'index.js'))
      if (!this.#answers.has(specifier)) this.#answers.set(specifier, this.#resolve(specifier, importer))
      const answer = await this.#answers.get(specifier)
      if (!answer) continue
      this.claim(path)
      return { specifier, id: answer.id, isExternal: Boolean(answer.external) }
    }
    return undefined
  }
}

function bareIn(written: string | undefined): string[] {
  return isBare(written) ? [percentDecoded(splitUrl(written)[0])] : []
}
