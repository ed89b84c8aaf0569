import type { NamedFile } from '../modules/module.ts'
import type { FoundFile } from '../source/discover.ts'
import type { Page } from '../source/page.ts'
import { filesByName } from './file-names.ts'

/** What a page that `each` has made stands for. */
export interface Item {
  /** The path of the file that has the `each`. */
  of: string
  /** From `data` or `site` to the item. */
  steps: string[]
  /** The page's keys that come from it. */
  keys: string[]
}

/** A page, and where its text is. */
export interface Entry {
  page: Page
  /** Absolute. It does not exist for a generated page. */
  file: string
  /** A generated page's text. */
  value?: string | undefined
  /** The folder to which its URLs are relative. */
  folder: string
  hash: string
  hasMatter: boolean
  /** The bytes with this hash are UTF-8 with nothing to correct. */
  isTidy?: boolean
  /** It is kept apart from the page, which stays the same when rows move. */
  item?: Item | undefined
  /** The keys that come from the config's `defaults`, each with its glob. */
  defaulted?: Record<string, string> | undefined
  /** Its page does not follow from its file alone. */
  isAdjusted?: boolean
  /** It has an error already, and is not rendered. Links to it still resolve. */
  isBroken?: boolean
}

export interface Asset extends FoundFile {
  /** From the project root. */
  source: string
  /** A generated file's text. */
  value?: string | undefined
}

/** Plain data, so that it can be sent to another thread. */
export interface IndexData {
  /** By path, and the pages of one `each` in the order of their data. */
  entries: Entry[]
  /** The files that are copied. */
  assets: Asset[]
  /** The drafts that are left out, and the pages that wait with them. */
  heldBack: Page[]
  /** What is left out for being named like a backup, with its absolute path. */
  leftovers?: Map<string, string> | undefined
  /** The folder of each of the config's `languages`. */
  languageFolders?: Record<string, string> | undefined
  /** Entity names to absolute paths. */
  templates: Map<string, string>
}

export class SiteIndex {
  readonly data: IndexData
  /** Without the broken ones. */
  readonly pages: readonly Page[]
  readonly #byPath = new Map<string, Entry>()
  #urls: Map<string, string> | undefined
  #byOutput: Map<string, Entry> | undefined
  #assets: Map<string, Asset> | undefined
  #byName: Map<string, NamedFile[]> | undefined

  constructor(data: IndexData) {
    this.data = data
    this.pages = Object.freeze(data.entries.filter(({ isBroken }) => !isBroken).map(({ page }) => page))
    for (const entry of data.entries) this.#byPath.set(entry.page.path, entry)
  }

  entryAt(path: string): Entry | undefined {
    return this.#byPath.get(path)
  }

  assetAt(path: string): Asset | undefined {
    this.#assets ??= new Map(this.data.assets.map((asset) => [asset.path, asset]))
    return this.#assets.get(path)
  }

  hasSource(path: string): boolean {
    return (this.entryAt(path) ?? this.assetAt(path)) !== undefined
  }

  filesNamed(name: string): readonly NamedFile[] {
    this.#byName ??= filesByName(this.pages, this.data.assets)
    return this.#byName.get(name.normalize().toLowerCase()) ?? []
  }

  entryForOutput(output: string): Entry | undefined {
    this.#byOutput ??= new Map(this.data.entries.map((entry) => [entry.page.output, entry]))
    return this.#byOutput.get(output)
  }

  urlOf(path: string): string | undefined {
    // One look-up, since every link of every page asks.
    if (!this.#urls) {
      this.#urls = new Map()
      for (const { page } of this.data.entries) this.#urls.set(page.output, page.url)
      for (const { page } of this.data.entries) this.#urls.set(page.path, page.url)
    }
    return this.#urls.get(path)
  }

  /** Each output path, with the file that it comes from. */
  outputs(): Map<string, string> {
    const outputs = new Map<string, string>()
    for (const { page } of this.data.entries) outputs.set(page.output, page.source)
    for (const asset of this.data.assets) outputs.set(asset.path, asset.source)
    return outputs
  }
}
