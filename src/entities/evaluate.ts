import { placeOfEntity } from '../markup/entity-spans.ts'
import { error, Failure, type MessageCode, warning } from '../messages/message.ts'
import { argumentsOf, wholeArgumentOf } from './arguments.ts'
import { holds, namesValue } from './conditions/judge.ts'
import { dataValue } from './data-value.ts'
import { checkDateFormat } from './date-formats.ts'
import { defined, fromFile } from './definitions/defined.ts'
import { codeBlock, findInclude } from './definitions/include.ts'
import {
  type Args,
  type BoundEntity,
  type Definition,
  ENTITY_COST,
  type Expansion,
  type Host,
  type Outcome,
  type Scope,
  type Use,
  type Value,
} from './host.ts'
import { asText } from './landing/markup.ts'
import { isScriptUrl } from './landing/urls.ts'
import { LIST_OPTIONS, listOptionsOf } from './lists/options.ts'
import { ownValue, rootOf } from './look-up.ts'
import { clockEntities, definitionIn, isBuiltIn, isKeyOfItem, unknownEntity } from './names.ts'
import { BODY, unreadArguments } from './unread-arguments.ts'

const NOTHING: Value = { nodes: [] }

/** An entity's value, or undefined for a name that nothing defines. */
export async function evaluate(
  given: BoundEntity,
  outer: Scope,
  expansion: Expansion,
): Promise<Value | undefined> {
  const { host } = expansion
  const { bound } = given
  if (bound?.value) return bound.value
  const entity = bound?.entity ?? given
  const body = bound?.body
  const scope =
    !bound || bound.scope.isText === outer.isText
      ? (bound?.scope ?? outer)
      : { ...bound.scope, isText: outer.isText }
  const { name } = entity
  const warn = (code: MessageCode, message: string, fix: string | undefined) =>
    host.report(warning(code, message, fix, placeOfEntity(entity)))
  expansion.spend(ENTITY_COST, entity)

  const definition = definitionIn(scope, name, host)
  if (!definition && name === 'if' && body)
    return {
      nodes: [],
      rounds: { scopes: (await holds(wholeArgumentOf(entity), entity, scope, expansion)) ? [scope] : [] },
    }
  if (!definition && !isBuiltIn(name, scope, host)) {
    const message = unknownEntity(entity, scope, host)
    if (message) host.report(message)
    return undefined
  }
  const isList = typeof definition?.entity === 'function' && definition.entity.lists === true
  // A list's `&else;` is unrolled with its body.
  const otherwise = async () =>
    body?.otherwise && !isList ? { nodes: await expansion.expand(body.otherwise, scope) } : NOTHING

  const phrases = argumentsOf(entity)
  const condition = phrases.get('if')
  if (condition && !(await holds(condition, entity, scope, expansion))) return otherwise()
  const args: Args = {}
  for (const [key, phrase] of phrases) {
    if (key !== 'if' && key !== 'default' && key !== '__proto__' && !(isList && key === 'where'))
      args[key] = asText(await expansion.say(phrase, scope))
  }
  if (phrases.repeated)
    warn('bad-argument', `${phrases.repeated}= is given twice, and only the last counts.`, 'Remove one.')

  const typed = Object.keys(args)
  const use: Use = { entity, args, scope, body, argsRead: typed.length > 0 || body ? new Set() : undefined }
  if (isList) use.list = await listOptionsOf(use, expansion)
  const outcome = await (definition ? defined(definition, use, expansion) : builtIn(use, expansion))
  if (use.argsRead) {
    for (const message of unreadArguments(entity, typed, use.argsRead, takenBy(definition, name, args)))
      host.report(message)
    if (body && !use.argsRead.has(BODY) && !isList)
      warn('left-out', `&${name}; does not show its body.`, fixForBody(name, definition))
  }
  const isEmpty =
    'missing' in outcome ||
    ((outcome.text ?? outcome.nodes).length === 0 && !(outcome.nodes && outcome.rounds?.scopes.length))
  if (!isEmpty) return outcome as Value
  const fallback = phrases.get('default')
  if (fallback) return expansion.say(fallback, scope)
  if (!('missing' in outcome)) return body?.otherwise ? otherwise() : outcome
  const fix = typeof outcome.missing === 'function' ? outcome.missing() : outcome.missing
  if (isList && name === 'each' && !namesValue(args.value ?? '', scope, host)) {
    const message = args.value
      ? `"${args.value}", which &each; lists, names no value.`
      : '&each; names no list.'
    warn('bad-argument', message, fixForList(args.value ?? '', scope, host))
    return otherwise()
  }
  // One page in many may have a list, but a data file is there for all.
  if (!fix && (body?.otherwise || (isList && body && !/^(?:data|site)\b/.test(args.value ?? ''))))
    return otherwise()
  const subject = isList && args.value ? `${args.value}, which &${name}; lists,` : `&${name};`
  warn(
    'missing-value',
    `${subject} has no value.`,
    fix ??
      fixForRoot(name, scope, host) ??
      (isList ? 'Give it one, or add default="".' : `Give it one, or write &${name}(default="");.`),
  )
  return { text: '' }
}

function fixForList(typed: string, scope: Scope, host: Host): string {
  const [, alias, list] = /^(\S+) +(?:in|of) +(\S+)$/.exec(typed) ?? []
  if (list) return `Write &each(${list}, as=${alias});.`
  if (!typed && scope.locals?.has('group')) return 'Write &each(group.items);.'
  if (isKeyOfItem(typed, scope, host)) return `Write &each(item.${typed});.`
  const word = /^[\w-]+$/.test(typed) ? typed : 'name'
  return `Write &each(data.${word}); for a data file, &each(page.${word}); for front matter, or &pages(${word}); for a folder.`
}

function fixForRoot(name: string, scope: Scope, host: Host): string | undefined {
  const root = rootOf(name)
  if (root === 'loop' && name !== 'loop.key')
    return 'A loop has number, count, first, last and item, and in a map key.'
  if (
    root === 'item' &&
    scope.item === undefined &&
    name !== root &&
    ownValue(host.page.data, name.slice(5)) !== undefined
  )
    return `There is an item only in a list. Write &page${name.slice(4)};.`
  return undefined
}

function fixForBody(name: string, definition: Definition | undefined): string {
  if (typeof definition?.entity === 'function') return 'Remove the closer, or read `content` in the function.'
  return definition || name === 'include'
    ? 'Put &content; in it, where the body belongs.'
    : `Write &if(${name});…&/if; or &each(${name});…&/each;.`
}

function takenBy(
  definition: Definition | undefined,
  name: string,
  args: Args,
): readonly string[] | undefined {
  if (!definition) {
    if (name === 'include') return args.as ? ['value', 'as', 'lang'] : undefined
    return name === 'content' ? [] : ['value']
  }
  const { takes, lists } =
    typeof definition.entity === 'function' ? definition.entity : { takes: undefined, lists: false }
  return takes && lists ? [...takes, ...LIST_OPTIONS] : takes
}

async function builtIn(use: Use, expansion: Expansion): Promise<Outcome> {
  const { entity, args, scope } = use
  const { host } = expansion
  const { name } = entity
  const clockForm = scope.locals?.has(rootOf(name)) ? undefined : clockEntities.get(name)
  if (clockForm !== undefined) checkDateFormat(entity, args.value, host)
  if (clockForm !== undefined) return { text: host.formatNow(clockForm, args.value) }
  if (name === 'content')
    return (
      scope.content?.(scope.isText) ?? {
        missing: 'It belongs in a layout, or in a template that is given a body.',
      }
    )
  if (name === 'include') return include(use, expansion)
  const outcome = await dataValue(entity, args.value, scope, host)
  if ('text' in outcome && !name.startsWith('args.') && isScriptUrl(outcome.text ?? ''))
    expansion.tainted.add(outcome.text as string)
  return outcome
}

async function include(use: Use, expansion: Expansion): Promise<Outcome> {
  const { host } = expansion
  const { entity, args, argsRead } = use
  const refuse = (message: string, fix: string) =>
    new Failure(error('bad-argument', message, fix, placeOfEntity(entity)))
  argsRead?.add('value')
  if (args.as !== undefined && args.as !== 'code')
    throw refuse(`&include; cannot take as=${args.as}.`, 'Write as=code, or leave it out.')
  const target = findInclude(
    args.value,
    entity,
    host,
    argumentsOf(entity).has('default') || !!use.body?.otherwise,
  )
  if (!target) argsRead?.add('?').add(BODY)
  if (!target) return { missing: undefined }
  if (args.as === 'code' && target.id !== undefined)
    throw refuse('as=code takes a whole file.', `Remove #${target.id}.`)
  if (args.as === 'code') return { nodes: codeBlock(target.file, args.lang, host) }
  return fromFile(target.file, target.id, use, expansion)
}
