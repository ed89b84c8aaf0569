import { placeOfEntity } from '../../markup/entity-spans.ts'
import type { Origin } from '../../markup/origin.ts'
import { tokenize } from '../../markup/tokenize.ts'
import { copyOf, type Node, serialize } from '../../markup/tree.ts'
import { unfolded } from '../../markup/urls/folds.ts'
import { error, Failure } from '../../messages/message.ts'
import { append } from '../../text/list.ts'
import { type EntityContext, type EntityFunction, moduleMessage } from '../context.ts'
import type { Definition, Expansion, Outcome, Use } from '../host.ts'
import type { Naming } from '../lists/item-scope.ts'
import { type Render, shownItems } from '../lists/listing.ts'
import { columnOf, select } from '../lists/select.ts'
import { type Found, lookUp } from '../look-up.ts'
import { BODY } from '../unread-arguments.ts'

/** Calls an entity's function, and makes a value of what it returns. `render` shows an item by a template. */
export async function callFunction(
  definition: Definition,
  use: Use,
  expansion: Expansion,
  render: Render,
): Promise<Outcome> {
  const { host } = expansion
  const { entity, scope, body, list, argsRead } = use
  const args = list?.args ?? use.args
  if (!(definition.entity as EntityFunction).takes) argsRead?.add('*')
  const shown = body && !list ? unfolded(await expansion.expand(body.nodes, scope)) : undefined
  const content = shown && serialize(shown)
  const naming: Naming = { name: 'item', alias: list?.args.as, origin: scope.itemOrigin }
  const listed = { entity, scope, naming, expansion }
  let last: Found | undefined
  const result = await host.call(entity.name, definition, {
    args,
    get content() {
      argsRead?.add(BODY)
      return content
    },
    entity,
    hasBody: !!body,
    filters: !!list?.where,
    repeats: !!list && (list.hasBody || !!args.template),
    select: ((items: [], selection = {}) =>
      select(items, list?.where, selection, listed)) as EntityContext['select'],
    valuesOf: (items, key) => columnOf(items, key.trim(), listed).values(),
    async lookUp(name) {
      last = await lookUp(name, scope, host)
      // Items that it returns were written where it found them.
      naming.origin = last.origin
      return last.value
    },
    warn: (message, options) => host.report(moduleMessage(message, options, placeOfEntity(entity))),
  })

  if (result == null) return { missing: last?.fix }
  if (typeof result !== 'object') return { text: String(result), data: result }
  const parts = 'html' in result ? (Array.isArray(result.html) ? result.html : [result.html]) : undefined
  if (parts?.every((part) => typeof part === 'string')) {
    for (const { length } of parts) expansion.spend(length, entity)
    const origin = { ...host.siteOrigin, file: entity.origin.file }
    const shared = parts.length > 1 && !shown && !scope.isText ? host.sharedWork : undefined
    const nodes = shared ? [] : withBody(parts.join(''), origin, shown)
    for (const part of shared ? parts : []) append(nodes, shared?.part(part, origin) ?? [])
    return { nodes, isFromCode: true }
  }
  if ('items' in result)
    return shownItems(result, { ...naming, name: result.name ?? 'item' }, use, expansion, render)
  const message = `The function for &${entity.name}; returned an object.`
  throw new Failure(
    error('module-error', message, 'Return a string, or { html } for markup.', placeOfEntity(entity)),
  )
}

/** A tag that a function hands back is still its author's, so its URLs mean what they meant. */
function withBody(html: string, origin: Origin, body: readonly Node[] | undefined): Node[] {
  const nodes = tokenize(html, origin)
  if (!body) return nodes
  const tags = new Map(body.filter(({ type }) => type === 'startTag').map((tag) => [tag.value, tag]))
  return nodes.map((node) => {
    const typed = node.type === 'startTag' && tags.get(node.value)
    return typed ? copyOf(typed) : node
  })
}
