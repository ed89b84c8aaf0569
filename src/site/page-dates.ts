import { join } from 'node:path'
import type { DateTime } from 'luxon'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Clock, readDate } from '../entities/dates.ts'
import { ownValue } from '../entities/look-up.ts'
import type { Message, Place } from '../messages/message.ts'
import { type GitDate, readGitDates } from '../source/git.ts'
import type { Page } from '../source/page.ts'
import { unlessBlank } from '../source/page.ts'
import { statOf } from '../system/fingerprint.ts'
import type { SiteIndex } from './entries.ts'

/** The dates of a site's pages, from front matter, git and the disk. */
export class PageDates {
  readonly #index: SiteIndex
  readonly #clock: Clock
  readonly #config: ResolvedConfig
  readonly #placeOfKey: (page: Page, key: string) => Place
  #gitDates: Map<string, GitDate> | undefined
  #datesOfCopies: Map<string, GitDate> | undefined

  constructor(
    index: SiteIndex,
    clock: Clock,
    config: ResolvedConfig,
    placeOfKey: (page: Page, key: string) => Place,
  ) {
    this.#placeOfKey = placeOfKey
    this.#index = index
    this.#clock = clock
    this.#config = config
  }

  /** A date in a page's front matter; for `modified`, else its last commit or its file's time. */
  dateOf(page: Page, key: string, doubts: Message[]): DateTime | undefined {
    const given = unlessBlank(ownValue(page.data, key))
    const modified = given === undefined && key === 'modified' ? this.modifiedOf(page.path) : undefined
    if (modified?.warning) doubts.push(modified.warning)
    const value = given ?? (modified && new Date(modified.time))
    const place = () => this.#placeOfKey(page, key)
    return value === undefined ? undefined : readDate(value, this.#clock, place)
  }

  modifiedOf(path: string): { time: number; warning?: Message } {
    const entry = this.#index.entryAt(path)
    if (!entry) return this.#modifiedOfFile(path)
    if (entry.value !== undefined) return { time: this.#clock.instant }
    this.#gitDates ??= readGitDates(
      [...new Set(this.#index.data.entries.flatMap(({ file, value }) => (value === undefined ? file : [])))],
      this.#config.source,
    )
    const { time, ...doubt } = this.#gitDates.get(entry.file) ?? {}
    return { time: time ?? Math.round(statOf(entry.file)?.mtimeMs ?? 0), ...doubt }
  }

  #modifiedOfFile(path: string): { time: number; warning?: Message } {
    const { source } = this.#config
    const asset = this.#index.assetAt(path)
    const file = asset?.file ?? join(source, path)
    const stats = statOf(file)
    if (!stats) return { time: this.#clock.instant }
    // A page of downloads asks about many, and git is slow to start.
    if (asset)
      this.#datesOfCopies ??= readGitDates(
        this.#index.data.assets.map((each) => each.file),
        source,
      )
    const { time, ...doubt } = (asset ? this.#datesOfCopies : readGitDates([file], source))?.get(file) ?? {}
    return { time: time ?? Math.round(stats.mtimeMs), ...doubt }
  }
}
