import { lineOf } from '../markup/line.ts'
import { skim } from '../markup/skim.ts'
import { insideOf, startsDocument } from '../markup/structure.ts'
import { tokenize, tokenizeWithEntities } from '../markup/tokenize.ts'
import { type Message, messagesOf, note } from '../messages/message.ts'
import { Rewrapped } from '../project/run-rehype.ts'
import type { Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { glimpse } from './glimpses.ts'
import { contentOf } from './page-content.ts'
import { type HostOptions, PageHost } from './page-host.ts'
import { parsePage } from './parse-page.ts'

export interface RenderOptions extends Pick<HostOptions, 'pureOnly' | 'data'> {
  /** Stands in for the file's text. */
  text?: string | undefined
  /** Never give bytes, which may be in another encoding. */
  asText?: boolean | undefined
}

export interface Rendered {
  /** The source's own bytes when nothing changed. Undefined when the page has an error. */
  content: string | Buffer | undefined
  messages: Message[]
  /** The keys of the facts that it read. */
  reads: string[]
  isVolatile: boolean
  /** What each module's stage kept. */
  kept: Record<string, unknown>
}

/** The one function that renders a page, for the command, the API, the preview and Vite. */
export async function renderPage(site: Site, entry: Entry, options: RenderOptions = {}): Promise<Rendered> {
  const host = new PageHost(site, entry, { pureOnly: options.pureOnly, data: options.data, glimpse })
  const { highlight, convert, markdown } = site.config
  const needsEveryTag =
    !site.pipeline.isBuiltIn || highlight || markdown || (host.page.data.convert ?? convert)
  let content: Rendered['content']
  try {
    const { subject, read, nodes } = await parsePage(host, options.text, needsEveryTag ? tokenize : skim)
    const isOwnDocument = startsDocument(nodes)
    const result = await site.pipeline.run(nodes, subject)
    content = contentOf(result, subject, {
      output: entry.page.output,
      read,
      isOwnDocument,
      text: options.text,
      asText: options.asText,
    })
  } catch (thrown) {
    if (thrown instanceof Rewrapped) return withoutLayout(host, options)
    host.messages.push(...messagesOf(thrown, entry.page.source))
  }
  host.close()
  const { messages, isVolatile, kept } = host
  const hasFailed = messages.some(({ severity }) => severity === 'error')
  return { content: hasFailed ? undefined : content, messages, reads: [...host.reads], isVolatile, kept }
}

/** A plugin makes a document of the page, and so does the layout's work. */
async function withoutLayout(tried: PageHost, options: RenderOptions): Promise<Rendered> {
  const rendered = await renderPage(tried.site, tried.entry, {
    ...options,
    data: { ...options.data, layout: false },
  })
  const { layout } = tried.page.data
  const file = tried.template(typeof layout === 'string' ? layout : 'layout')?.source
  if (file) {
    const message = 'This layout is not used, since a rehype plugin makes a document of each page.'
    rendered.messages.push(note('ignored-value', message, 'Remove the one or the other.', { file }))
  }
  return { ...rendered, reads: [...new Set([...rendered.reads, ...tried.reads])] }
}

/** The text of a title that has entities in it. Any fault in them is reported when the page is rendered. */
export async function expandTitle(site: Site, entry: Entry, markup: string): Promise<string> {
  const host = new PageHost(site, entry, {})
  try {
    const { subject } = await parsePage(host)
    const scope = { chain: [host.page.source], isText: true }
    const nodes = await host.expander.expand(tokenizeWithEntities(markup, subject.origin), scope)
    // Headings under conditions come as elements, and the first that is shown counts.
    return lineOf((markup.includes('<h1>') && insideOf(nodes, 'h1')) || nodes)
  } catch (thrown) {
    messagesOf(thrown)
    return ''
  }
}
