import { phraseOf } from '../entities/arguments.ts'
import { Reading } from '../entities/conditions/reading.ts'
import type { Scope } from '../entities/host.ts'
import { select } from '../entities/lists/select.ts'
import { lookUp } from '../entities/look-up.ts'
import { entityNode } from '../markup/entity-spans.ts'
import type { Message } from '../messages/message.ts'
import type { FinishContext } from '../modules/module.ts'
import type { Site } from '../site/site.ts'
import type { Page } from '../source/page.ts'
import { append } from '../text/list.ts'
import { glimpse } from './glimpses.ts'
import { PageHost } from './page-host.ts'

const WITHOUT_PAGE: Scope = {
  chain: [],
  locals: new Map([['page', { value: undefined, origin: undefined }]]),
}

/** Lets a build hook read pages as a listing does. */
export function pageQueries(site: Site, messages: Message[]): Pick<FinishContext, 'select' | 'summaryOf'> {
  /** The reader has the page's language, but is another page: none can show what plugins leave on its own file. */
  async function asListing<Result>(page: Page, read: (host: PageHost) => Promise<Result>): Promise<Result> {
    const entry = site.index.entryAt(page.path)
    if (!entry) throw new TypeError(`${page.path} is not one of the site's pages`)
    const host = new PageHost(site, { ...entry, page: { ...page, path: '' } }, { glimpse })
    const result = await read(host)
    append(messages, host.messages)
    return result
  }

  return {
    summaryOf: (page) =>
      asListing(page, async (host) => {
        const { value } = await lookUp('item.summary', { ...WITHOUT_PAGE, item: page }, host)
        return new Reading(value, host).text
      }),
    async select(pages, where) {
      if (!pages[0]) return []
      const at = { origin: site.origin, offset: -1 }
      const naming = { name: 'item', alias: undefined, origin: undefined }
      const listed = { entity: entityNode('&select;', at), scope: WITHOUT_PAGE, naming }
      // What is selected is remembered by the array, which a hook is free to change.
      const chosen = await asListing(pages[0], ({ expander }) =>
        select([...pages], phraseOf(where, at), {}, { ...listed, expansion: expander }),
      )
      return [...chosen.values()] as Page[]
    },
  }
}
