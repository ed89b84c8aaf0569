import type { Element, Nodes, Root } from 'hast'
import type { Options } from 'hast-util-from-html'
import { limits, pastLimit } from '../../messages/limits.ts'
import { type Message, type Place, placeOf } from '../../messages/message.ts'
import { lazy } from '../../system/lazy.ts'
import { offsetInMarkdown } from '../markdown/locate.ts'
import type { Origin } from '../origin.ts'
import { type SyntaxNode, walk } from '../placeholders.ts'
import { StandIns } from '../stand-ins.ts'
import { depthOf } from '../structure.ts'
import type { Node } from '../tree.ts'
import { alignToStyle, styleToAlign } from './alignment.ts'
import { Disguise } from './disguise.ts'
import { damagedCode, lostTags } from './losses.ts'
import { printSettingsOf } from './print.ts'
import { reprint, respell } from './respell.ts'
import { parseTidy } from './tidy-parser.ts'
import { Snapshot } from './written.ts'

/** One run of rehype plugins. */
export interface RehypeRun {
  origin: Origin
  isFragment: boolean
  /** The plugins expect what remark-rehype gives, and not a finished page. */
  isContent: boolean
  /** The entities that the plugins write will be expanded. */
  findsEntities: boolean
  /** A plugin is there to make the page safe, so no byte may pass that it did not see. */
  sanitises: boolean
  /** What the plugins' presets say to the parser and the serialiser. */
  settings: Options & { emitParseErrors?: boolean }
  report(message: Message): void
  /** `placeAt` says where an offset in the tree was written. */
  run(tree: Root, placeAt: (offset: number) => Place): Promise<Root>
}

const htmlParser = lazy<typeof import('hast-util-from-html')>('hast-util-from-html')

/** Parses the light tree in full, runs rehype plugins on it, and splices in what they changed. */
export async function withElements(nodes: Node[], job: RehypeRun): Promise<Node[]> {
  const { origin, settings, sanitises } = job
  const disguise = new Disguise(nodes, origin, sanitises)
  const placeAt = (offset: number) => placeIn(disguise.nodes, disguise.at(offset)) ?? { file: origin.file }
  const options = { fragment: settings.fragment ?? job.isFragment, space: settings.space }
  const ifTidy = (html: string) => !options.space && parseTidy(html, options.fragment)
  const parse = (html: string) => ifTidy(html) || htmlParser().fromHtml(html, options)
  const onerror: Options['onerror'] = ({ reason, ruleId = 'module-message', place, fatal }) => {
    const at = placeAt((place as Element['position'])?.start.offset ?? 0)
    job.report({ severity: fatal ? 'error' : 'warning', code: ruleId, message: reason, ...at })
  }
  const tidy = !settings.emitParseErrors && ifTidy(disguise.html)
  if (!tidy && depthOf(disguise.nodes) > limits.nestingDepth)
    throw pastLimit('nestingDepth', { file: origin.file })
  const reporting = settings.emitParseErrors ? { ...settings, onerror } : {}
  const parsed = tidy || htmlParser().fromHtml(disguise.html, { ...reporting, ...options, verbose: true })
  disguise.keepBare(parsed)
  const snapshot = new Snapshot(parsed, disguise.html, disguise.shellEnd, settings.verbose ?? false)
  if (nodes.some((node) => node.type === 'startTag' && node.syntax?.data))
    giveData(parsed, snapshot, disguise)

  const standIns = new StandIns(disguise.placeholders, job.findsEntities)
  const hasAligned = job.isContent && disguise.html.includes(' style="text-align: ')
  const isFromMarkdown = (cell: Element) => {
    const open = snapshot.of(cell)?.open
    const tag = open && disguise.at(open.start).node
    return tag?.origin?.format === 'markdown' && /^<t[dh] style="text-align: \w+">$/.test(tag.value)
  }
  if (hasAligned) styleToAlign(parsed, isFromMarkdown)
  const tree = await standIns.around(parsed, (shown) => job.run(shown, placeAt))
  if (hasAligned) alignToStyle(tree, isFromMarkdown)
  const printSettings = printSettingsOf(settings)
  if (!sanitises && !printSettings && snapshot.isIntact(tree)) return nodes
  const pieces =
    sanitises || printSettings
      ? reprint(tree, snapshot, printSettings, sanitises)
      : respell(tree, { snapshot, parse, textIn: (span) => disguise.textIn(span) })
  const data = dataByStart(tree, snapshot)
  if (!pieces) {
    for (const [start, each] of data) {
      const { node } = disguise.at(start)
      if (node?.type === 'startTag') node.syntax = { ...node.syntax, data: each }
    }
    return disguise.nodes
  }
  const outcome = { tree, pieces, snapshot, disguise, placeAt }
  if (!sanitises) for (const message of [...lostTags(outcome), ...damagedCode(outcome)]) job.report(message)
  return disguise.rebuild(pieces, ({ node, from = -1 }) => (node as Element)?.data ?? data.get(from))
}

/** What Markdown, or an earlier plugin, has left on an element, such as a code block's meta. */
function giveData(tree: Root, snapshot: Snapshot, disguise: Disguise): void {
  const data = new Map<number | undefined, Element['data']>()
  for (const [tag, start] of disguise.tags()) if (tag.syntax?.data) data.set(start, tag.syntax.data)
  walk<SyntaxNode>(tree, (node) => {
    const given = data.get(snapshot.of(node as Nodes)?.open?.start)
    if (given) (node as Element).data = { ...(node as Element).data, ...given }
    return true
  })
}

function dataByStart(tree: Root, snapshot: Snapshot): Map<number, Element['data']> {
  const data = new Map<number, Element['data']>()
  walk<SyntaxNode>(tree, (node) => {
    const open = (node as Element).data && snapshot.of(node as Nodes)?.open
    if (open) data.set(open.start, (node as Element).data)
    return true
  })
  return data
}

/** Where a spot of the expanded page was typed. Text is looked for after the tag before it. */
function placeIn(nodes: Node[], { node, index, into }: ReturnType<Disguise['at']>): Place | undefined {
  const origin = node?.origin
  if (!node || !origin?.file) return undefined
  if (node.type === 'entity' && node.offset >= 0) return placeOf(origin.file, origin.text, node.offset)
  let tagIndex = index
  while (tagIndex >= 0 && (nodes[tagIndex]?.type !== 'startTag' || nodes[tagIndex]?.origin !== origin))
    tagIndex--
  const tag = nodes[tagIndex]
  let offset = -1
  if (tag?.type === 'startTag') {
    offset = tag.offset >= 0 ? tag.offset : (tag.syntax?.offset ?? -1)
    if (offset < 0 && origin.format === 'markdown') offset = offsetInMarkdown(nodes, tagIndex)
    if (tag === node && tag.offset >= 0) offset += into
  }
  if (tag !== node) {
    const found = origin.text.indexOf(node.value.slice(into, into + 20), offset)
    if (found >= 0) offset = found
  }
  return offset < 0 ? { file: origin.file } : placeOf(origin.file, origin.text, offset)
}
