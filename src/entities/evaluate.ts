import { type EntityNode, placeOfEntity } from '../markup/entity-spans.ts'
import { formatOf } from '../markup/origin.ts'
import { tokenize, tokenizeWithEntities } from '../markup/tokenize.ts'
import type { Node } from '../markup/tree.ts'
import { limits, pastLimit } from '../messages/limits.ts'
import { error, Failure, type MessageCode, warning } from '../messages/message.ts'
import { templateNameOf } from '../source/discover.ts'
import { isYes } from '../source/page.ts'
import { pathFrom } from '../system/paths.ts'
import { append } from '../text/list.ts'
import { argumentsOf, type Phrase, phraseOf } from './arguments.ts'
import type { EntityResult } from './context.ts'
import { moduleMessage } from './context.ts'
import { dataValue } from './data-value.ts'
import { checkDateFormat } from './date-formats.ts'
import type { Definition, Host, Outcome, Scope, Value } from './host.ts'
import { codeBlock, findInclude, partOf } from './include.ts'
import { asNodes, asText } from './landing/markup.ts'
import { separated } from './landing/separator.ts'
import { isScriptUrl } from './landing/urls.ts'
import { isDataName, lookUp } from './look-up.ts'
import {
  clockEntities,
  fixForMissingTemplate,
  fixForUnknown,
  isBuiltIn,
  masterOrDefinition,
} from './names.ts'
import { noteMentions, unreadArguments } from './unread-arguments.ts'

type Args = Record<string, string>

export interface Expansion {
  host: Host
  expand(nodes: readonly Node[], scope: Scope): Promise<Node[]>
  /** Counts towards the page's expansion limit. */
  spend(bytes: number, entity: EntityNode): void
  /** The script URLs that have come from data. */
  readonly tainted: Set<string>
}

const NOTHING: Value = { nodes: [] }
// What one entity counts for, so that millions of tiny or empty ones also reach the limit.
const ENTITY_COST = 256
const MARKUP_FILE = /\.(?:svg|xhtml|shtml|inc|php)$/i

/** An entity's value, or undefined for a name that nothing defines. */
export async function evaluate(
  entity: EntityNode,
  scope: Scope,
  expansion: Expansion,
): Promise<Value | undefined> {
  const { host } = expansion
  const { name } = entity
  const warn = (code: MessageCode, message: string, fix: string | undefined) =>
    host.report(warning(code, message, fix, placeOfEntity(entity)))
  expansion.spend(ENTITY_COST, entity)

  const definition = name === 'content' && scope.content ? undefined : masterOrDefinition(name, scope, host)
  if (!definition && !isBuiltIn(name)) {
    warn('unknown-entity', `Unknown entity &${name};.`, fixForUnknown(name, host))
    return undefined
  }

  const phrases = argumentsOf(entity)
  const args: Args = {}
  const condition = phrases.get('if')
  if (condition && !(await holds(condition, entity, scope, expansion))) return NOTHING
  for (const [key, phrase] of phrases) {
    if (key !== 'if' && key !== 'default' && key !== '__proto__')
      args[key] = asText(await say(phrase, scope, expansion))
  }

  if (phrases.repeated)
    warn('bad-argument', `${phrases.repeated}= is given twice, and only the last counts.`, 'Remove one.')

  const given = Object.keys(args)
  const argsRead = given.length > 0 ? new Set<string>() : undefined
  const outcome = await (definition
    ? defined(definition, entity, args, scope, expansion, argsRead)
    : builtIn(entity, args, scope, expansion, argsRead))
  if (argsRead)
    for (const message of unreadArguments(entity, given, argsRead, takenBy(definition, name, args)))
      host.report(message)
  const fallback = phrases.get('default')
  const isEmpty = 'missing' in outcome || (outcome.text ?? outcome.nodes).length === 0
  if (fallback && isEmpty) return say(fallback, scope, expansion)
  if (!('missing' in outcome)) return outcome
  const fix = typeof outcome.missing === 'function' ? outcome.missing() : outcome.missing
  warn('missing-value', `&${name}; has no value.`, fix ?? `Give it one, or write &${name}(default="");.`)
  return { text: '' }
}

function takenBy(
  definition: Definition | undefined,
  name: string,
  args: Args,
): readonly string[] | undefined {
  if (definition) return typeof definition.entity === 'function' ? definition.entity.takes : undefined
  if (name === 'include') return args.as ? ['value', 'as', 'lang'] : undefined
  return name === 'content' ? [] : ['value']
}

async function holds(
  condition: Phrase,
  entity: EntityNode,
  scope: Scope,
  expansion: Expansion,
): Promise<boolean> {
  const name = asText(await say(condition, scope, expansion))
  if (isDataName(name) && !/[\s=!<>|&]/.test(name))
    return isYes((await lookUp(name, scope, expansion.host)).value)
  const fix = `Name a value of page, site, args or item, as in if=page.${/^\w+$/.test(name) ? name : 'draft'}.`
  expansion.host.report(warning('bad-argument', `if=${name} names no value.`, fix, placeOfEntity(entity)))
  return false
}

/** Text stays text, unless one of its entities is markup. */
async function say(phrase: Phrase, outer: Scope, expansion: Expansion): Promise<Value> {
  const scope = outer.isText ? outer : { ...outer, isText: true }
  const values: Value[] = []
  for (const part of phrase) {
    const value =
      typeof part === 'string'
        ? { text: part }
        : ((await evaluate(part, scope, expansion)) ?? { text: part.typed })
    if (typeof part !== 'string') expansion.spend(value.text?.length ?? 0, part)
    values.push(value)
  }
  if (values.every((value) => !value.nodes?.length)) return { text: values.map(asText).join('') }
  return { nodes: values.flatMap((value) => asNodes(value, [], 0, undefined)) }
}

function deeper(step: string, entity: EntityNode, { chain }: Scope): string[] {
  if (chain.includes(step)) {
    const message = `This includes itself: ${[...chain, step].join(' → ')}.`
    throw new Failure(error('include-cycle', message, 'Remove one of these uses.', placeOfEntity(entity)))
  }
  if (chain.length > limits.includeDepth) throw pastLimit('includeDepth', placeOfEntity(entity))
  return [...chain, step]
}

async function fromFile(
  file: string,
  id: string | undefined,
  entity: EntityNode,
  inner: Scope,
  expansion: Expansion,
): Promise<Value> {
  const { host } = expansion
  if (!formatOf(file) && !MARKUP_FILE.test(file)) return { text: host.text(file) }
  const fragment = await host.fragment(file, inner)
  const { origin } = fragment
  const chain = deeper(id === undefined ? origin.file : `${origin.file}#${id}`, entity, inner)
  noteMentions(origin, inner.argsRead)
  const nodes = entity.name === 'include' ? partOf(fragment, id, entity, host) : fragment.nodes
  return {
    nodes: await expansion.expand(nodes, Object.assign(inner, { chain })),
    isProse: origin.format !== 'html',
  }
}

export async function defined(
  definition: Definition,
  entity: EntityNode,
  args: Args,
  scope: Scope,
  expansion: Expansion,
  argsRead?: Set<string>,
): Promise<Outcome> {
  const { host } = expansion
  const { entity: value, origin } = definition
  const inner: Scope = {
    args,
    argsRead,
    isText: scope.isText,
    caller: entity.origin,
    item: scope.item,
    itemOrigin: scope.itemOrigin,
    content: scope.content,
    chain: scope.chain,
  }
  if (typeof value === 'function') {
    if (!value.takes) argsRead?.add('*')
    const result = await host.call(entity.name, definition, {
      args,
      async lookUp(name) {
        const found = await lookUp(name, scope, host)
        // Items that it returns were written where it found them.
        inner.itemOrigin = found.origin
        return found.value
      },
      warn: (message, options) => host.report(moduleMessage(message, options, placeOfEntity(entity))),
    })
    return fromResult(result, entity, inner, expansion)
  }
  if (typeof value === 'object' && 'file' in value) {
    const { file } = value
    if (host.exists(file)) return fromFile(file, undefined, entity, inner, expansion)
    const message = `&${entity.name}; stands for ${pathFrom(host.config.root, file)}, and there is no such file.`
    throw new Failure(
      error('missing-file', message, `Correct its path in ${origin.file}.`, placeOfEntity(entity)),
    )
  }
  inner.chain = deeper(`&${entity.name};`, entity, scope)
  // A master that the page has turned off is empty, and takes anything.
  noteMentions(typeof value === 'object' ? value.html || 'args' : String(value), argsRead)
  if (typeof value === 'object')
    return { nodes: await expansion.expand(tokenizeWithEntities(value.html, origin), inner) }
  const said = await say(phraseOf(String(value), { origin, offset: -1 }), inner, expansion)
  return said.nodes ? said : { ...said, origin }
}

async function fromResult(
  result: EntityResult,
  entity: EntityNode,
  scope: Scope,
  expansion: Expansion,
): Promise<Outcome> {
  const { host } = expansion
  if (result == null) return { missing: undefined }
  if (typeof result !== 'object') return { text: String(result), data: result }
  if ('html' in result && typeof result.html === 'string') {
    expansion.spend(result.html.length, entity)
    return {
      nodes: tokenize(result.html, { ...host.siteOrigin, file: entity.origin.file }),
      isFromCode: true,
    }
  }
  if (!('items' in result)) {
    const fix = 'Return a string, or { html } for markup.'
    throw new Failure(
      error(
        'module-error',
        `The function for &${entity.name}; returned an object.`,
        fix,
        placeOfEntity(entity),
      ),
    )
  }
  const name = templateNameOf(result.template)
  const template = host.definitionOf(name)
  if (!template) {
    const fix = fixForMissingTemplate(name, host)
    throw new Failure(
      error('missing-template', `There is no template "${result.template}".`, fix, placeOfEntity(entity)),
    )
  }
  // A template may list its item's children with itself, so only the depth limit applies here.
  const chain = deeper(`&${entity.name}; ${scope.chain.length}`, entity, scope).map((step) => `${step} `)
  const nodes: Node[] = []
  // The template is not read, so what it takes is not known.
  if (result.items.length === 0) scope.argsRead?.add('?')
  for (const item of result.items) {
    expansion.spend(ENTITY_COST, entity)
    const outcome = await defined(
      template,
      { ...entity, name },
      { ...scope.args },
      { ...scope, item, chain },
      expansion,
      scope.argsRead,
    )
    const landed = 'missing' in outcome ? [] : asNodes(outcome, [], 0, undefined)
    append(nodes, result.separator ? separated(landed, nodes, result.separator, scope, host) : landed)
  }
  return { nodes }
}

async function builtIn(
  entity: EntityNode,
  args: Args,
  scope: Scope,
  expansion: Expansion,
  argsRead: Set<string> | undefined,
): Promise<Outcome> {
  const { host } = expansion
  const { name } = entity
  const clockForm = clockEntities.get(name)
  if (clockForm !== undefined) checkDateFormat(entity, args.value, host)
  if (clockForm !== undefined) return { text: host.formatNow(clockForm, args.value) }
  if (name === 'content')
    return scope.content ? { nodes: scope.content() } : { missing: 'It belongs in a layout.' }
  if (name === 'include')
    return include(entity, args, { ...scope, argsRead: argsRead?.add('value') }, expansion)
  const outcome = await dataValue(entity, args.value, scope, host)
  if ('text' in outcome && !name.startsWith('args.') && isScriptUrl(outcome.text ?? ''))
    expansion.tainted.add(outcome.text as string)
  return outcome
}

async function include(entity: EntityNode, args: Args, scope: Scope, expansion: Expansion): Promise<Outcome> {
  const { host } = expansion
  if (args.as !== undefined && args.as !== 'code') {
    throw new Failure(
      error(
        'bad-argument',
        `&include; cannot take as=${args.as}.`,
        'Write as=code, or leave it out.',
        placeOfEntity(entity),
      ),
    )
  }
  const target = findInclude(args.value, entity, host, argumentsOf(entity).has('default'))
  if (!target) scope.argsRead?.add('?')
  if (!target) return { missing: undefined }
  if (args.as === 'code' && target.id !== undefined) {
    throw new Failure(
      error('bad-argument', 'as=code takes a whole file.', `Remove #${target.id}.`, placeOfEntity(entity)),
    )
  }
  if (args.as === 'code') return { nodes: codeBlock(target.file, args.lang, host) }
  return fromFile(target.file, target.id, entity, { ...scope, args, caller: entity.origin }, expansion)
}
