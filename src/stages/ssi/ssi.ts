import { isHtmlPage, type Module, type Page, type StageContext } from 'htmledit/module'
import { type Node, type Origin, serialize, stage } from 'htmledit/tree'
import { decodePath } from 'htmledit/url'
import { type Directive, directivesIn, OPENING } from './directives.ts'
import { Expansion, type Source } from './expansion.ts'
import { interpret } from './interpreter.ts'
import { NodeMap } from './node-map.ts'
import { type Piece, parsePieces } from './pieces.ts'
import type { At, Server } from './server.ts'

const expansions = new WeakMap<Page, Expansion>()

/** Expands server-side includes. It comes before the layout, since they may make a whole document of a page. */
export const ssi: Module = moduleFor('htmledit:ssi', () => true)

/** Does the same for those that the layout brings, which see the page's variables. */
export const layoutSsi: Module = moduleFor('htmledit:layout-ssi', ({ origin }) => origin?.kind !== 'page')

function moduleFor(name: string, isLive: (node: Node) => boolean): Module {
  const expand = stage((tree, context) => {
    if (context.config.ssi && isHtmlPage(context.page))
      tree.children = expanded(tree.children, isLive, context)
  })
  return { name, version: '1.0.0', pure: true, stages: [expand] }
}

function expanded(nodes: Node[], isLive: (node: Node) => boolean, context: StageContext): Node[] {
  const text = serialize(nodes)
  if (!text.includes(OPENING)) return nodes
  const { page } = context
  const map = new NodeMap(nodes)
  const directives = directivesIn(text, (offset) => isLive(map.nodeAt(offset)))
  if (directives.length === 0) return nodes

  const own: Origin = nodes.find(({ origin }) => origin?.file === page.source)?.origin ?? {
    file: page.source,
    format: 'html',
    kind: 'page',
    text: '',
    folder: page.path.replace(/[^/]*$/, ''),
  }
  const places = placesOf(directives, text, (offset) => map.nodeAt(offset).origin ?? own)
  const placeOf = (directive: Directive) => places.get(directive) as At
  const source: Source = { path: page.path, text, start: 0, directives, origin: undefined, placeOf }
  const expansion = expansions.get(page) ?? new Expansion(serverFor(context))
  expansions.set(page, expansion)
  expansion.stretches = []
  interpret(source, expansion)
  return parsePieces(
    expansion.stretches.flatMap(({ text, source: from, offset }): Piece[] =>
      from === source
        ? map.pieces(offset, offset + text.length, own)
        : [{ text, origin: from?.origin ?? own, offset }],
    ),
  )
}

/** A node has no place of its own, so each directive is looked for in its file, after the one before it. */
function placesOf(
  directives: Directive[],
  text: string,
  originAt: (offset: number) => Origin,
): Map<Directive, At> {
  const reached = new Map<Origin, number>()
  return new Map(
    directives.map((directive) => {
      const origin = originAt(directive.start)
      const typed = text.slice(directive.start, Math.min(directive.end, directive.start + 200))
      const next = origin.text.indexOf(typed, reached.get(origin))
      const offset = next < 0 ? origin.text.indexOf(typed) : next
      if (offset >= 0) reached.set(origin, offset + 1)
      return [directive, { origin, offset, length: typed.length }]
    }),
  )
}

function serverFor(context: StageContext): Server {
  const { page, config, warn, open, charset } = context
  const root = config.base.startsWith('/') ? decodePath(config.base) : '/'
  return {
    path: page.path,
    uri: root + page.output,
    charset,
    // On its own a fragment lacks its variables. The pages that include it tell its faults.
    warn: page.isFragment ? () => undefined : warn,
    open,
    now: () => context.now,
    modified: () => open(page.path)?.modified() ?? context.now,
  }
}
