import type { Data } from '../config/settings.ts'
import type { Message } from '../messages/message.ts'
import type { FactKind } from '../site/facts.ts'
import type { Site } from '../site/site.ts'
import { type Page, unlessBlank } from '../source/page.ts'

export type GlimpseKind = 'summary' | 'words' | 'content' | 'excerpt'

/** What one page can show of another. */
export interface Glimpse {
  value: unknown
  /** What remark plugins leave on its file. */
  data: Data
}

interface FieldHost {
  readonly site: Pick<Site, 'order' | 'facts'>
  glimpse(kind: GlimpseKind, page: Page): Promise<Glimpse> | undefined
  record(kind: FactKind, subject: string): string
  report(message: Message): void
}

const WORDS_PER_MINUTE = 200

/** The value of a key that htmledit itself works out for a page, such as `summary` or `next`. */
export function builtInField(page: Page, key: string, host: FieldHost): unknown {
  const glimpse = (kind: GlimpseKind) => host.glimpse(kind, page)?.then(({ value }) => value) ?? ''
  if (key === 'summary') return unlessBlank(page.data.description) ?? glimpse(key)
  if (key === 'content' || key === 'excerpt' || key === 'words') return glimpse(key)
  if (key === 'readingTime')
    return Promise.resolve(glimpse('words')).then((words) =>
      Math.max(1, Math.ceil(Number(words) / WORDS_PER_MINUTE)),
    )
  if (key !== 'modified') {
    host.record(key as 'previous' | 'next', page.path)
    return host.site.order.neighbour(page, key === 'next' ? 1 : -1)
  }
  const { time, warning } = JSON.parse(host.site.facts.get(host.record('modified', page.path)))
  if (warning) host.report(warning)
  return new Date(time)
}
