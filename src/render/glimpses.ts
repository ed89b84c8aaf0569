import { Markup } from '../entities/data-value.ts'
import { footnoteNames, separateFootnotes } from '../markup/footnotes.ts'
import { ownContent } from '../markup/hast/own-content.ts'
import { lineOf } from '../markup/line.ts'
import { bodyOf, insideOf, startsDocument } from '../markup/structure.ts'
import { isBlank, isStartOf, type Node } from '../markup/tree.ts'
import { limits, pastLimit } from '../messages/limits.ts'
import { error, Failure, type Message, messagesOf } from '../messages/message.ts'
import type { Subject } from '../project/run-step.ts'
import type { Entry } from '../site/entries.ts'
import type { Site } from '../site/site.ts'
import type { Page } from '../source/page.ts'
import { append } from '../text/list.ts'
import type { Glimpse, GlimpseKind } from './page-fields.ts'
import { PageHost } from './page-host.ts'
import { parsePage } from './parse-page.ts'
import { beforeMore, openingsOf, saysSomething, withoutBodies, wordsIn } from './summary.ts'

interface Known extends Glimpse {
  reads: string[]
  isVolatile: boolean
  errors: Message[]
}

// Texts and counts are small enough to keep for every page, and trees are not.
const MOST_TREES = 256
const known = new WeakMap<Site, { small: Map<string, Known>; trees: Map<string, Known> }>()

/** What one page shows of another. It is worked out once, and whoever shows it also depends on what it read. */
export async function glimpse(kind: GlimpseKind, { path }: Page, reader: PageHost): Promise<Glimpse> {
  const { site } = reader
  const stores = known.get(site) ?? { small: new Map(), trees: new Map() }
  known.set(site, stores)
  const isTree = kind === 'content' || kind === 'excerpt'
  const store: Map<string, Known> = isTree ? stores.trees : stores.small
  const key = `${kind} ${path}`
  const found = store.get(key) ?? (await workOut(kind, site.index.entryAt(path) as Entry, reader, isTree))
  if (isTree && store.size >= MOST_TREES) store.clear()
  if (!found.isVolatile) store.set(key, found)
  for (const read of found.reads) reader.note(read)
  reader.isVolatile ||= found.isVolatile
  append(reader.messages, found.errors)
  return found
}

async function workOut(kind: GlimpseKind, entry: Entry, reader: PageHost, isTree: boolean): Promise<Known> {
  const { pureOnly, within: outer = [] } = reader.options
  const within = [...outer, `the ${kind} of ${entry.page.source}`]
  const start = outer.indexOf(within.at(-1) as string)
  if (start >= 0) {
    const message = `${start === outer.length - 1 ? 'This page lists itself' : 'These pages list each other'} without end: ${within.slice(start).join(' → ')}.`
    const fix = 'Show &item.summary; instead, or leave one of them out, as by `listed: false`.'
    throw new Failure(error('listing-cycle', message, fix, { file: entry.page.source }))
  }
  if (within.length > limits.includeDepth) throw pastLimit('includeDepth', { file: entry.page.source })
  // A summary or a count leaves out what its page shows of others, and so can start no loop.
  const asParsed =
    kind === 'summary' && entry === reader.entry && entry.page.path.endsWith('.md')
      ? reader.asParsed
      : undefined
  const host = new PageHost(
    reader.site,
    entry,
    isTree ? { pureOnly, within, glimpse } : { pureOnly, asParsed },
  )
  host.record('body', entry.page.path)
  let value: unknown = kind === 'words' ? 0 : ''
  try {
    const { subject, nodes } = await parsePage(host, asParsed && reader.originals[0]?.text)
    value = await makers[kind](nodes, subject, host)
  } catch (thrown) {
    // The page reports its own faults, but no page can show its content either.
    messagesOf(thrown)
    if (isTree) throw thrown
  }
  host.close()
  const { htmledit, ...data } = host.fileData
  const errors = isTree ? host.messages.filter(({ severity }) => severity === 'error') : []
  return { value, data, errors, reads: [...host.reads], isVolatile: host.isVolatile }
}

const makers: Record<GlimpseKind, (parsed: Node[], subject: Subject, host: PageHost) => Promise<unknown>> = {
  async summary(parsed, subject, host) {
    const scope = { chain: [host.page.source], isText: true }
    const nodes = bodyOf(
      subject.origin.format === 'text' ? await host.site.pipeline.runText(parsed, subject) : parsed,
    )
    for (const opening of openingsOf(await withoutBodies(nodes, scope, host.expander))) {
      const text = lineOf(await host.expander.expand(opening.slice(1).filter(saysSomething), scope))
      if (text) return text
    }
    return ''
  },

  async words(parsed, subject, { site: { pipeline } }) {
    return wordsIn(own(await pipeline.runContent(await pipeline.runBeforeEntities(parsed, subject), subject)))
  },

  async content(parsed, subject, { page, site: { pipeline } }) {
    const nodes = own(await pipeline.runContent(await pipeline.runBeforeEntities(parsed, subject), subject))
    separateFootnotes(nodes, `${page.source} ${page.path}`)
    return shown(nodes, page, footnoteNames(nodes))
  },

  /** Only the part that is shown is expanded, so a page may end with the excerpts of those that list it. */
  async excerpt(parsed, subject, host) {
    const { page, expander } = host
    const { pipeline } = host.site
    const finish = async (part: readonly Node[]) => own(await pipeline.runContent([...part], subject))
    const nodes = await withoutBodies(
      await pipeline.runBeforeEntities(parsed, subject),
      { chain: [page.source] },
      expander,
    )
    const opening = beforeMore(nodes)
    if (opening) return shown(await finish(opening), page)
    for (const paragraph of openingsOf(bodyOf(nodes))) {
      if (!paragraph.slice(1).some((node) => saysSomething(node) && node.type !== 'endTag' && !isBlank(node)))
        continue
      const made = await finish(paragraph)
      if (lineOf(made.filter((node) => !isStartOf(node, 'img')))) return shown(made, page)
    }
    if (!nodes.some((node) => node.type === 'entity' && node.name === 'include')) return ''
    const whole = await finish(nodes)
    return shown(beforeMore(whole) ?? openingsOf(whole).next().value ?? [], page)
  },
}

function own(nodes: Node[]): Node[] {
  if (!startsDocument(nodes)) return nodes
  const { start, end } = ownContent(nodes)
  return insideOf(nodes, 'main') ?? nodes.slice(start, end)
}

/** A link within the page leads to that page, unless its target is sure to be shown with it. */
function shown(nodes: Node[], { url }: Page, staysHere?: (href: string) => boolean): Markup | '' {
  for (const node of nodes) {
    const href = isStartOf(node, 'a') ? node.get('href') : undefined
    if (href && /^#./.test(href) && !staysHere?.(href) && isStartOf(node, 'a')) node.set('href', url + href)
  }
  return nodes.every(isBlank) ? '' : new Markup(nodes)
}
