import { lineOf } from '../markup/line.ts'
import { insideOf } from '../markup/structure.ts'
import { tokenizeWithEntities } from '../markup/tokenize.ts'
import { messagesOf } from '../messages/message.ts'
import type { Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { TITLE_BY_DIRECTIVES } from '../source/title.ts'
import { PageHost } from './page-host.ts'
import { parsePage } from './parse-page.ts'

/** The text of a title that has entities in it. Any fault in them is reported when the page is rendered. */
export async function expandTitle(site: Site, entry: Entry, markup: string): Promise<string> {
  const host = new PageHost(site, entry, {})
  try {
    const { subject, nodes: parsed } = await parsePage(host)
    if (markup === TITLE_BY_DIRECTIVES) {
      const page = await site.pipeline.runContent(
        await site.pipeline.runBeforeEntities(parsed, subject),
        subject,
      )
      return lineOf(insideOf(page, 'title') ?? insideOf(page, 'h1') ?? [])
    }
    const scope = { chain: [host.page.source], isText: true }
    const nodes = await host.expander.expand(tokenizeWithEntities(markup, subject.origin), scope)
    // Headings under conditions come as elements, and the first that is shown counts.
    return lineOf((markup.includes('<h1>') && insideOf(nodes, 'h1')) || nodes)
  } catch (thrown) {
    messagesOf(thrown)
    return ''
  }
}
