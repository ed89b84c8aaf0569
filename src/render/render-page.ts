import { lineOf } from '../markup/line.ts'
import { type Format, formatOf, type Origin } from '../markup/origin.ts'
import { skim } from '../markup/skim.ts'
import { bodyOf, startsDocument } from '../markup/structure.ts'
import { type Splitter, tokenize, tokenizeWithEntities } from '../markup/tokenize.ts'
import type { Node } from '../markup/tree.ts'
import { type Message, messagesOf, note } from '../messages/message.ts'
import { Rewrapped } from '../project/run-rehype.ts'
import type { Entry } from '../site/entries.ts'
import type { Site, Summary } from '../site/site.ts'
import { findFences } from '../source/front-matter.ts'
import { flagOf, type Page } from '../source/page.ts'
import { parseSource, readSource, tidy } from '../source/read-source.ts'
import { contentOf } from './page-content.ts'
import { type HostOptions, PageHost } from './page-host.ts'
import { openingsOf } from './summary.ts'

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
  const host = new PageHost(site, entry, { pureOnly: options.pureOnly, data: options.data, summaryOf })
  const { highlight, convert } = site.config
  const needsEveryTag = !site.pipeline.isBuiltIn || highlight || (host.page.data.convert ?? convert)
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

async function parsePage(
  host: PageHost,
  given: string | undefined = host.entry.value,
  split: Splitter = tokenize,
) {
  const { entry, page, config } = host
  const read = given === undefined ? readSource(entry.file, config, page.source) : undefined
  const format = formatOf(entry.file) as Format
  const text = tidy(given ?? read?.text ?? '', format)
  const origin: Origin = { file: page.source, format, kind: 'page', text, folder: entry.folder }
  const start = (entry.hasMatter && findFences(text)?.bodyStart) || 0
  const withEntities = flagOf(page.data.entities) !== false
  const subject = host.subject(entry.file, { origin, start, withEntities }, page.data, {
    chain: [page.source],
  })
  host.fileData = subject.file.data
  const nodes = await host.parse(subject, start, () => parseSource(origin, start, withEntities, split))
  host.ownNodes = nodes
  return { subject, read, nodes }
}

/** The text of a title that has entities in it. Any fault in them is reported when the page is rendered. */
export async function expandTitle(site: Site, entry: Entry, markup: string): Promise<string> {
  const host = new PageHost(site, entry, {})
  try {
    const { subject } = await parsePage(host)
    return await expandedText(host, tokenizeWithEntities(markup, subject.origin))
  } catch (thrown) {
    messagesOf(thrown)
    return ''
  }
}

async function expandedText(host: PageHost, nodes: Node[]): Promise<string> {
  return lineOf(await host.expander.expand(nodes, { chain: [host.page.source], isText: true }))
}

/** Worked out once. Whoever shows it also depends on what it read. */
async function summaryOf({ path }: Page, reader: PageHost): Promise<Summary> {
  const { site } = reader
  const known = site.summaries.get(path)
  const summary = known ?? (await summarise(site, site.index.entryAt(path) as Entry, reader.options.pureOnly))
  if (!summary.isVolatile) site.summaries.set(path, summary)
  for (const key of summary.reads) reader.reads.add(key)
  reader.isVolatile ||= summary.isVolatile
  return summary
}

async function summarise(site: Site, entry: Entry, pureOnly: boolean | undefined): Promise<Summary> {
  // This host has no `summaryOf`, so a listing in a first paragraph cannot start a loop.
  const host = new PageHost(site, entry, { pureOnly })
  host.record('body', entry.page.path)
  let text = ''
  try {
    const { subject, nodes: parsed } = await parsePage(host)
    const nodes = bodyOf(
      subject.origin.format === 'text' ? await site.pipeline.runText(parsed, subject) : parsed,
    )
    for (const opening of openingsOf(nodes)) {
      text = await expandedText(host, opening)
      if (text) break
    }
  } catch (thrown) {
    // The page reports its own faults.
    messagesOf(thrown)
  }
  host.close()
  const { htmledit, ...data } = host.fileData
  return { text, data, reads: [...host.reads], isVolatile: host.isVolatile }
}
