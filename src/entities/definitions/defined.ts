import { placeOfEntity } from '../../markup/entity-spans.ts'
import { formatOf } from '../../markup/origin.ts'
import { tokenizeWithEntities } from '../../markup/tokenize.ts'
import { error, Failure } from '../../messages/message.ts'
import { pathFrom } from '../../system/paths.ts'
import { phraseOf } from '../arguments.ts'
import type { Definition, Expansion, Outcome, Use, Value } from '../host.ts'
import { noteMentions } from '../unread-arguments.ts'
import { callFunction } from './call.ts'
import { partOf } from './include.ts'
import { deeper, innerScope } from './inner-scope.ts'
import { checkLinkDefinitions } from './link-definitions.ts'

const MARKUP_FILE = /\.(?:svg|xhtml|shtml|inc|php)$/i

/** The value of a name that a template, the config or a module defines. */
export async function defined(definition: Definition, use: Use, expansion: Expansion): Promise<Outcome> {
  const { host } = expansion
  const { entity: value, origin } = definition
  const { entity } = use
  if (typeof value === 'function') return callFunction(definition, use, expansion, defined)
  if (typeof value === 'object' && 'file' in value) {
    const { file } = value
    if (host.exists(file)) return fromFile(file, undefined, use, expansion)
    const message = `&${entity.name}; stands for ${pathFrom(host.config.root, file)}, and there is no such file.`
    throw new Failure(
      error('missing-file', message, `Correct its path in ${origin.file}.`, placeOfEntity(entity)),
    )
  }
  const inner = innerScope(use, expansion)
  inner.chain = deeper(`&${entity.name};`, entity, inner)
  // A master that the page has turned off is empty, and takes anything.
  noteMentions(typeof value === 'object' ? value.html || 'args &content;' : String(value), use.argsRead)
  if (typeof value === 'object')
    return { nodes: await expansion.expand(tokenizeWithEntities(value.html, origin), inner) }
  const said = await expansion.say(phraseOf(String(value), { origin, offset: -1 }), inner)
  return said.nodes ? said : { ...said, origin }
}

export async function fromFile(
  file: string,
  id: string | undefined,
  use: Use,
  expansion: Expansion,
): Promise<Value> {
  const { host } = expansion
  const { entity } = use
  if (!formatOf(file) && !MARKUP_FILE.test(file)) return { text: host.text(file) }
  const inner = innerScope(use, expansion)
  const fragment = await host.fragment(file, inner)
  const { origin } = fragment
  inner.chain = deeper(id === undefined ? origin.file : `${origin.file}#${id}`, entity, inner)
  noteMentions(origin, inner.argsRead)
  if (origin.format === 'markdown') {
    checkLinkDefinitions(entity.origin, true, host)
    checkLinkDefinitions(origin, id === undefined, host)
  }
  const nodes = entity.name === 'include' ? partOf(fragment, id, entity, host) : fragment.nodes
  const isShared = nodes === fragment.nodes && !inner.isText
  const folded = (isShared && host.sharedWork?.folded(nodes)) || nodes
  return { nodes: await expansion.expand(folded, inner), isProse: origin.format !== 'html' }
}
