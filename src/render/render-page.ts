import { isXmlOutput } from '../entities/landing/syntaxes.ts'
import { formatOf } from '../markup/origin.ts'
import { skim, skimAroundCode } from '../markup/skim.ts'
import { startsDocument } from '../markup/structure.ts'
import { type Splitter, tokenize } from '../markup/tokenize.ts'
import { serialize } from '../markup/tree.ts'
import { limits } from '../messages/limits.ts'
import { type Message, messagesOf, note } from '../messages/message.ts'
import { Rewrapped } from '../project/run-rehype.ts'
import type { Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import { guessesOf, type Speller } from '../source/encoding/respell.ts'
import { withoutNonXml } from '../text/escape.ts'
import { append } from '../text/list.ts'
import { spellerFor, unreadReferences } from './encoding/kept-encoding.ts'
import { misreadCode } from './encoding/misread-code.ts'
import { glimpse } from './glimpses.ts'
import { contentOf } from './page-content.ts'
import { type HostOptions, PageHost } from './page-host.ts'
import { type Ahead, parsePage } from './parse-page.ts'

export interface RenderOptions extends Pick<HostOptions, 'pureOnly' | 'data' | 'remembered'> {
  /** Stands in for the file's text. */
  text?: string | undefined
  ahead?: Ahead | undefined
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
  /** What the next build need not work out again. */
  memory?: string | undefined
  /** Where the page keeps its encoding: its text, and what makes bytes of that or of a changed copy. */
  spelled?: { text: string; speller: Speller } | undefined
}

/** The one function that renders a page, for the command, the API, the preview and Vite. */
export async function renderPage(site: Site, entry: Entry, options: RenderOptions = {}): Promise<Rendered> {
  const { pureOnly, data, remembered } = options
  const host = new PageHost(site, entry, { pureOnly, data, remembered, glimpse, mayFold: true })
  const split = splitterFor(host)
  let content: Rendered['content']
  let spelled: Rendered['spelled']
  try {
    const { subject, read, nodes } = await parsePage(host, options.text, split, options.ahead)
    const isOwnDocument = startsDocument(nodes)
    const result = await site.pipeline.run(nodes, subject)
    const { output } = entry.page
    // A server changes no page's encoding.
    const isServed =
      site.config.ssi && subject.origin.format === 'html' && subject.origin.text.includes('<!--#')
    if ((site.config.keepEncoding || isServed) && (subject.isHtml || isXmlOutput(output))) {
      const text = subject.isHtml ? serialize(result) : withoutNonXml(serialize(result))
      const speller = spellerFor(text, host.originals, entry.file, site.config)
      const bytes = text === read?.text ? read.bytes : undefined
      if (!bytes) append(host.messages, unreadReferences(result, speller, entry.page.source))
      content = options.asText ? text : (bytes ?? speller.encode(text))
      spelled = { text, speller }
    } else {
      content = contentOf(result, subject, {
        output,
        read,
        isOwnDocument,
        text: options.text,
        asText: options.asText,
      })
      if (
        read &&
        read.encoding !== 'utf-8' &&
        isOwnDocument &&
        typeof content === 'string' &&
        !options.asText
      )
        append(host.messages, misreadCode(result, read.encoding, host))
    }
    if (spelled?.speller.encoding.startsWith('utf-') ?? true)
      append(host.messages, host.originals.slice(1).flatMap(guessesOf))
  } catch (thrown) {
    if (thrown instanceof Rewrapped) return withoutLayout(host, options)
    host.messages.push(...messagesOf(thrown, entry.page.source))
  }
  host.close()
  const { messages, isVolatile, kept } = host
  const hasFailed = messages.some(({ severity }) => severity === 'error')
  const reads = [...host.reads]
  return {
    content: hasFailed ? undefined : content,
    messages,
    reads,
    isVolatile,
    kept,
    spelled,
    memory: host.memory?.toText(),
  }
}

/** Skims the page, unless something needs its every tag. */
function splitterFor({ config, site, page, entry }: PageHost): Splitter {
  const { hasOtherStages, isBuiltIn } = site.pipeline
  if (hasOtherStages || config.markdown || (page.data.convert ?? config.convert)) return tokenize
  const quick = config.highlight ? skimAroundCode : skim
  if (isBuiltIn) return quick
  // What a rehype plugin says of a plain tag in HTML needs the tag's place in its file.
  if (formatOf(entry.file) !== 'markdown') return tokenize
  // Each tag will be an element, so all count against the limit.
  return (html, ...rest) => (html.length > limits.pageNodes ? tokenize : quick)(html, ...rest)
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
