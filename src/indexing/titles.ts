import type { Data } from '../config/settings.ts'
import { findEntities } from '../markup/entity-spans.ts'
import { lineOf } from '../markup/line.ts'
import { formatOf } from '../markup/origin.ts'
import { tokenizeWithEntities } from '../markup/tokenize.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import { keyOf } from '../messages/message-list.ts'
import { expandTitle } from '../render/expand-title.ts'
import { PageHost } from '../render/page-host.ts'
import type { Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { escapeText } from '../text/escape.ts'
import { keyLike } from '../text/keys.ts'
import { append } from '../text/list.ts'
import { givenTitle } from './scan-page.ts'

/** A title with entities in it, which only the whole site can expand. */
export interface PendingTitle {
  markup: string
  /** It is the front matter's, and no heading. */
  isKey?: boolean
}

/** A front matter title as markup, in which only the entities mean anything. Undefined when it has none. */
export function titlePattern(title: unknown): string | undefined {
  if (typeof title !== 'string') return undefined
  let markup = ''
  let done = 0
  for (const { start, end } of findEntities(title)) {
    if (start < done) continue
    markup += escapeText(title.slice(done, start)) + title.slice(start, end)
    done = end
  }
  return done > 0 ? markup + escapeText(title.slice(done)) : undefined
}

/** What an item is called when nothing gives it a title. */
export function nameOfItem(item: Data): string | undefined {
  return ['name', 'key', 'value'].map((key) => givenTitle(item[keyLike(key, item) ?? key])).find(Boolean)
}

/** Expands these titles. `site` has every page so far, since a title may show any of them. */
export async function expandTitles(
  site: Site,
  titles: Map<Entry, PendingTitle>,
  reads: Set<string>,
): Promise<Message[]> {
  const texts: string[] = []
  const faults = new Map<string, Message>()
  for (const [entry, { markup, isKey }] of titles) {
    // There may be thousands of items, so their page is parsed only if it may declare the language of a date.
    if (!entry.item || (!isKey && formatOf(entry.file) === 'html' && /date|modified|lang/i.test(markup))) {
      texts.push(await expandTitle(site, entry, markup))
      continue
    }
    const host = new PageHost(site, entry, {})
    texts.push(await textOf(markup, host))
    for (const key of host.reads) reads.add(key)
    // A heading's faults are told when the page is rendered.
    for (const message of isKey ? host.messages : []) {
      const place = message.file === entry.page.source ? site.placeOfKey(entry.page, 'title') : {}
      faults.set(keyOf(message), { ...message, ...place })
    }
  }
  for (const [index, [entry, { isKey }]] of [...titles].entries()) {
    const { page } = entry
    const title = texts[index] || page.title
    entry.page = { ...page, title, data: isKey ? { ...page.data, title } : page.data }
  }
  return [...faults.values()]
}

async function textOf(markup: string, host: PageHost): Promise<string> {
  try {
    const nodes = tokenizeWithEntities(markup, { ...host.originOf(host.page), format: 'html', text: markup })
    return lineOf(await host.expander.expand(nodes, { chain: [host.page.source], isText: true }))
  } catch (thrown) {
    append(host.messages, messagesOf(thrown))
    return ''
  }
}
