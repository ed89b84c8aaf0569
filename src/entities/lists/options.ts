import { isEntityName, placeOfEntity } from '../../markup/entity-spans.ts'
import { isBlank } from '../../markup/tree.ts'
import { error, Failure, warning } from '../../messages/message.ts'
import { templateNameOf } from '../../source/discover.ts'
import { argumentsOf } from '../arguments.ts'
import type { Expansion, ListOptions, Use } from '../host.ts'
import { asText } from '../landing/markup.ts'
import { noteMentions } from '../unread-arguments.ts'

/** What every function that `lists` takes. */
export const LIST_OPTIONS: readonly string[] = ['template', 'where', 'join', 'separator', 'as']
const NEWER_OPTIONS = ['where', 'join', 'separator', 'as', 'offset', 'depth']
const TAKEN_NAME = /^(?:page|site|args|data|loop|content|include|if|else)$|\./

export async function listOptionsOf(use: Use, expansion: Expansion): Promise<ListOptions> {
  const { entity, body, scope } = use
  const { host } = expansion
  const phrases = argumentsOf(entity)
  const args = { ...use.args }
  let where = phrases.get('where')
  const hasBody = !!body && !body.nodes.every(isBlank)
  if (hasBody && args.template) {
    const message = `&${entity.name}; has both a body and a template, and shows only the body.`
    host.report(warning('bad-argument', message, 'Remove one.', placeOfEntity(entity)))
    use.argsRead?.add('?')
  }

  // A template that reads an argument of such a name has it for its own.
  const newer = [...NEWER_OPTIONS, ...(entity.name === 'each' ? ['sort'] : [])].filter((key) =>
    phrases.has(key),
  )
  const template =
    args.template && newer.length > 0 ? host.definitionOf(templateNameOf(args.template))?.entity : undefined
  if (template !== undefined && typeof template !== 'function') {
    const mentioned = new Set<string>()
    const isFile = typeof template === 'object' && 'file' in template
    noteMentions(
      isFile ? host.sourceOf(template.file) : typeof template === 'object' ? template.html : String(template),
      mentioned,
    )
    for (const key of newer) if (mentioned.has(key)) delete args[key]
    if (where && mentioned.has('where')) {
      use.args.where = asText(await expansion.say(where, scope))
      where = undefined
    }
  }
  if (args.as !== undefined && (!isEntityName(args.as) || TAKEN_NAME.test(args.as)))
    throw new Failure(
      error(
        'bad-argument',
        `An item cannot be called "${args.as}".`,
        'Give it one word that means nothing else, as in as=post.',
        placeOfEntity(entity),
      ),
    )
  return { args, where, hasBody }
}
