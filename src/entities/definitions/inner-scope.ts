import { type EntityNode, placeOfEntity } from '../../markup/entity-spans.ts'
import { limits, pastLimit } from '../../messages/limits.ts'
import { error, Failure } from '../../messages/message.ts'
import type { Expansion, Scope, Use } from '../host.ts'
import { BODY } from '../unread-arguments.ts'

/** What a template or an include sees. Its body is expanded where it was typed, and only if it is shown. */
export function innerScope({ entity, args, scope, body, argsRead, list }: Use, expansion: Expansion): Scope {
  const ownContent: Scope['content'] = async (isText) => {
    argsRead?.add(BODY)
    return {
      nodes: await expansion.expand(body?.nodes ?? [], { ...scope, isText }),
      isProse: entity.origin.format !== 'html',
    }
  }
  return {
    ...scope,
    args,
    argsRead,
    caller: entity.origin,
    content: body && !list ? ownContent : scope.content,
  }
}

/** The chain of what is being expanded, with one more step. */
export function deeper(step: string, entity: EntityNode, { chain }: Scope): string[] {
  if (chain.includes(step)) {
    const message = `This includes itself: ${[...chain, step].join(' → ')}.`
    throw new Failure(error('include-cycle', message, 'Remove one of these uses.', placeOfEntity(entity)))
  }
  if (chain.length > limits.includeDepth) throw pastLimit('includeDepth', placeOfEntity(entity))
  return [...chain, step]
}
