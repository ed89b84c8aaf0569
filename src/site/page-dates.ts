import type { DateTime } from 'luxon'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Clock, readDate } from '../entities/dates.ts'
import { ownValue } from '../entities/look-up.ts'
import { type Message, warning } from '../messages/message.ts'
import { type History, readHistory } from '../source/git.ts'
import type { Page } from '../source/page.ts'
import { unlessBlank } from '../source/page.ts'
import { placeOfKeyIn } from '../source/read-source.ts'
import { statOf } from '../system/fingerprint.ts'
import { pathFrom } from '../system/paths.ts'
import type { SiteIndex } from './entries.ts'

/** The dates of a site's pages, from front matter, git and the disk. */
export class PageDates {
  readonly #index: SiteIndex
  readonly #clock: Clock
  readonly #config: ResolvedConfig
  #history: History | undefined

  constructor(index: SiteIndex, clock: Clock, config: ResolvedConfig) {
    this.#index = index
    this.#clock = clock
    this.#config = config
  }

  /** A date in a page's front matter; for `modified`, else its last commit or its file's time. */
  dateOf(page: Page, key: string): DateTime | undefined {
    const given = unlessBlank(ownValue(page.data, key))
    const value = given ?? (key === 'modified' ? new Date(this.modifiedOf(page.path).time) : undefined)
    const place = () => placeOfKeyIn(this.#index.fileOf(page), page.source, key, this.#config)
    return value === undefined ? undefined : readDate(value, this.#clock, place)
  }

  modifiedOf(path: string): { time: number; warning?: Message } {
    const entry = this.#index.entryAt(path)
    if (!entry || entry.value !== undefined) return { time: this.#clock.instant }
    this.#history ??= readHistory(this.#config.source)
    const seconds = this.#history.times.get(pathFrom(this.#config.source, entry.file).normalize())
    const time = seconds === undefined ? Math.round(statOf(entry.file)?.mtimeMs ?? 0) : seconds * 1000
    if (!this.#history.isShallow) return { time }
    const message = 'This is a shallow clone, so &page.modified; is too recent for older files.'
    return {
      time,
      warning: warning('shallow-clone', message, 'Run `git fetch --unshallow`, or set fetch-depth: 0 in CI.'),
    }
  }
}
