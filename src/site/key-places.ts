import type { ResolvedConfig } from '../config/settings.ts'
import type { Place } from '../messages/message.ts'
import { placeInConfig } from '../source/config-place.ts'
import { placeOfKeyIn } from '../source/read-source.ts'
import type { DataFiles } from './data-files.ts'
import type { Entry, Item } from './entries.ts'

/** A page's file, and what else has given it keys. */
export interface KeySources extends Pick<Entry, 'file' | 'item' | 'defaulted'> {
  source: string
}

/** Finds where a page's keys were typed: in its file, in its item of data, or in the config's `defaults`. */
export class KeyPlaces {
  readonly #config: ResolvedConfig
  readonly #configFile: string | undefined
  readonly #data: DataFiles
  /** A fault in the config is met by every page. */
  readonly #inConfig = new Map<string, Place>()

  constructor(config: ResolvedConfig, configFile: string | undefined, data: DataFiles) {
    this.#config = config
    this.#configFile = configFile
    this.#data = data
  }

  of(page: KeySources, key: string): Place {
    return this.ifBorrowed(page, key) ?? placeOfKeyIn(page.file, page.source, key, this.#config)
  }

  /** Undefined for a key that is the file's own. */
  ifBorrowed({ item, defaulted }: Pick<Entry, 'item' | 'defaulted'>, key: string): Place | undefined {
    if (item?.keys.includes(key)) return this.ofItem(item, key)
    const glob = defaulted && Object.hasOwn(defaulted, key) ? defaulted[key] : undefined
    return glob === undefined ? undefined : this.#configPlace(['defaults', glob, key])
  }

  ofItem({ steps }: Pick<Item, 'steps'>, ...keys: string[]): Place | undefined {
    if (steps[0] === 'data') return this.#data.placeOf([...steps.slice(1), ...keys])
    return this.#configPlace(steps.filter((step) => !/^\d+$/.test(step)))
  }

  #configPlace(keys: string[]): Place | undefined {
    const id = keys.join('\0')
    if (this.#configFile && !this.#inConfig.has(id))
      this.#inConfig.set(id, placeInConfig(keys, this.#configFile, this.#config.root))
    return this.#inConfig.get(id)
  }
}
