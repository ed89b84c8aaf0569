import type { EntityNode } from '../markup/entity-spans.ts'
import { placeOfEntity } from '../markup/entity-spans.ts'
import type { Message, MessageCode } from '../messages/message.ts'
import { warning } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { templateNameOf } from '../source/discover.ts'
import { flagOf } from '../source/page.ts'
import { pathFrom } from '../system/paths.ts'
import { dateForms } from './dates.ts'
import type { Definition, Host, Scope } from './host.ts'
import { isDataName, ownValue, PAGE_KEYS, rootOf } from './look-up.ts'

/** The names of the build's date and time, and the date form that each takes. */
export const clockEntities: ReadonlyMap<string, string> = new Map(
  dateForms.map((form) => [form.startsWith('time') ? form : form ? `date.${form}` : 'date', form]),
)

export const ELSE_IF: RegExp = /^el(?:se?)?[-_]?if$/
export const NEST_CONDITIONS = 'Put one condition in another: &if(a);…&else;&if(b);…&/if;&/if;.'

/** The words of template languages, and what is written for each here. */
const FOREIGN: readonly [RegExp, string][] = [
  [ELSE_IF, NEST_CONDITIONS],
  [/^end[-_]?(?:if|for|each)?$/, 'A body ends with the name of its opener, as in &/if; or &/each;.'],
  [/^for(?:each)?$/, 'Write &each(data.name);…&/each;, or &pages(folder);…&/pages;.'],
  [/^unless$/, 'Write &if(not page.key);…&/if;.'],
]

export function isBuiltIn(name: string, scope?: Scope, host?: Host): boolean {
  return name === 'content' || name === 'include' || clockEntities.has(name) || isDataName(name, scope, host)
}

/** What a name stands for, unless it is built in. A name that `as=` gives hides any other. */
export function definitionIn(scope: Scope, name: string, host: Host): Definition | undefined {
  if (name === 'content' && scope.content) return undefined
  const root = scope.locals && rootOf(name)
  const isNamed = root && scope.locals?.has(root) && root !== 'loop' && root !== 'group'
  return isNamed ? undefined : masterOrDefinition(name, scope, host)
}

/** What an entity does with a body. Undefined for a name that nothing defines. */
export function roleOf(name: string, scope: Scope, host: Host): 'condition' | 'list' | 'wrapper' | undefined {
  const entity = definitionIn(scope, name, host)?.entity
  if (entity !== undefined) return typeof entity === 'function' && entity.lists ? 'list' : 'wrapper'
  return name === 'if' ? 'condition' : isBuiltIn(name, scope, host) ? 'wrapper' : undefined
}

/** Why a name has no meaning. Undefined for one such as `&v[0];`, which is far more likely to be code. */
export function unknownEntity(entity: EntityNode, scope: Scope, host: Host): Message | undefined {
  const { name } = entity
  const say = (message: string, fix: string, code: MessageCode = 'unpaired-entity') =>
    warning(code, message, fix, placeOfEntity(entity))
  const where = 'Both must be in the same file, and outside tags or within one.'
  if (name[0] === '/')
    return say(`&${name}; closes nothing.`, `Put &${name.slice(1)}; before it, or remove it. ${where}`)
  if (name === 'if') return say('&if; has no closer.', `Put &/if; after what it shows. ${where}`)
  if (name === 'else')
    return say('&else; belongs to nothing.', 'Put it between an opener and its closer, once.')
  if (name.includes('[') && !/\[(?:page|site|item|args|data|loop|group)\b/.test(name)) return undefined
  const only = { loop: "a list's body or template", group: 'the body of &groups;' }[rootOf(name) as 'loop']
  const fix = typeof only === 'string' ? `It has a value only in ${only}.` : fixForUnknown(name, scope, host)
  return say(`Unknown entity &${name};.`, fix, 'unknown-entity')
}

/** Front matter `header:` and `footer:` pick another template under the master's name, or none. */
export function masterOrDefinition(name: string, scope: Scope, host: Host): Definition | undefined {
  const picked = name === 'header' || name === 'footer' ? host.page.data[name] : undefined
  const flag = flagOf(picked)
  if (flag === false) return { entity: { html: '' }, origin: host.siteOrigin }
  if (flag || typeof picked !== 'string' || !picked.trim()) return host.definitionOf(name)
  const master = host.definitionOf(templateNameOf(picked))
  if (!master) {
    const fix = fixForMissingTemplate(picked, host)
    host.report(
      warning(
        'missing-template',
        `There is no template "${picked}" for the ${name}.`,
        fix,
        host.placeOfKey(host.page, name),
      ),
    )
  }
  // The picked template may itself build on the usual one.
  const file =
    typeof master?.entity === 'object' &&
    'file' in master.entity &&
    pathFrom(host.config.root, master.entity.file)
  return master && !(file && scope.chain.includes(file)) ? master : host.definitionOf(name)
}

/** Whether the item of the list around has this key. */
export function isKeyOfItem(key: string, { item }: Scope, host: Host): boolean {
  if (typeof item !== 'object' || item === null) return false
  if (host.isPage(item)) return PAGE_KEYS.includes(key) || ownValue(item.data, key) !== undefined
  return ownValue(item, key) !== undefined
}

function fixForUnknown(name: string, scope: Scope, host: Host): string {
  if (isKeyOfItem(rootOf(name), scope, host)) return `Did you mean &item.${name};?`
  const pageNames = [...PAGE_KEYS, ...Object.keys(host.page.data)].map((key) => `page.${key}`)
  const siteNames = Object.keys(host.config.site).map((key) => `site.${key}`)
  const dataNames = [...pageNames, ...siteNames]
  // `&title;` is an easy slip for `&page.title;`.
  const meant = dataNames.find((full) => full.slice(full.indexOf('.') + 1) === name)
  if (meant) return `Did you mean &${meant};?`
  const foreign = FOREIGN.find(([words]) => words.test(name))?.[1]
  if (foreign) return foreign
  const names = [...host.definedNames(), ...clockEntities.keys(), 'content', 'include', 'if', ...dataNames]
  return (
    didYouMean(name, names, (match) => `&${match};`) ??
    `Define it, or write &amp;${name}; to show it as text.`
  )
}

export function fixForMissingTemplate(name: string, host: Host): string {
  return (
    didYouMean(name, host.definedNames()) ??
    `Add it to ${pathFrom(host.config.root, host.config.templates)}/.`
  )
}
