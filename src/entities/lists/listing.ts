import { isStandardReference, placeOfEntity } from '../../markup/entity-spans.ts'
import type { Node } from '../../markup/tree.ts'
import { error, Failure, type MessageCode, warning } from '../../messages/message.ts'
import { templateNameOf } from '../../source/discover.ts'
import { append } from '../../text/list.ts'
import type { Listing } from '../context.ts'
import { isPrintable } from '../data-value.ts'
import { deeper } from '../definitions/inner-scope.ts'
import { type Definition, ENTITY_COST, type Expansion, type Outcome, type Use } from '../host.ts'
import { asNodes } from '../landing/markup.ts'
import { separated } from '../landing/separator.ts'
import { fixForMissingTemplate } from '../names.ts'
import { entriesOf, itemScope, type Naming } from './item-scope.ts'

export type Render = (template: Definition, use: Use, expansion: Expansion) => Promise<Outcome>

/** A listing's items by their template, or the rounds in which the entity's body is to show them. */
export async function shownItems(
  listing: Listing,
  naming: Naming,
  use: Use,
  expansion: Expansion,
  render: Render,
): Promise<Outcome> {
  const { host } = expansion
  const { entity, scope, list, argsRead } = use
  const refuse = (code: MessageCode, message: string, fix: string) =>
    new Failure(error(code, message, fix, placeOfEntity(entity)))
  const entries = entriesOf(listing.items)
  const separator = list?.args.join ?? list?.args.separator ?? listing.separator
  const { alias } = naming
  expansion.spend(ENTITY_COST * entries.values.length, entity)
  if (alias && isStandardReference(alias) && entries.values.some(isPrintable)) {
    const message = `&${alias}; is a standard HTML reference, and always gives that character.`
    host.report(
      warning('shadowed-entity', message, `Write as=my-${alias}, for example.`, placeOfEntity(entity)),
    )
  }
  if (list?.hasBody)
    return {
      nodes: [],
      rounds: {
        scopes: entries.values.map((_, index) => itemScope(scope, naming, entries, index)),
        separator,
      },
    }

  const typed = listing.template ?? list?.args.template
  if (typed === undefined) {
    if (list)
      throw refuse(
        'bad-argument',
        `&${entity.name}; has nothing to show for each item.`,
        `Give it a body, up to &/${entity.name};, or template=name.`,
      )
    throw refuse(
      'module-error',
      `The function for &${entity.name}; returned items and no template.`,
      'Return one, or set `lists` on the function.',
    )
  }
  const name = templateNameOf(typed)
  const template = host.definitionOf(name)
  if (!template)
    throw refuse('missing-template', `There is no template "${typed}".`, fixForMissingTemplate(name, host))
  // A template may list its item's children with itself, so only the depth limit applies here.
  const chain = deeper(`&${entity.name}; ${scope.chain.length}`, entity, scope).map((step) => `${step} `)
  const nodes: Node[] = []
  // The template is not read, so what it takes is not known.
  if (entries.values.length === 0) argsRead?.add('?')
  for (const index of entries.values.keys()) {
    const inner = itemScope({ ...scope, chain }, naming, entries, index)
    const each = {
      entity: { ...entity, name },
      args: { ...use.args },
      scope: inner,
      body: list ? undefined : use.body,
      argsRead,
    }
    const outcome = await render(template, each, expansion)
    const landed = 'missing' in outcome ? [] : asNodes(outcome, [], 0, undefined)
    append(nodes, separator ? separated(landed, nodes, separator, scope, host) : landed)
  }
  return { nodes }
}
