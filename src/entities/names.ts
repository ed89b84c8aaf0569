import { warning } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { templateNameOf } from '../source/discover.ts'
import { flagOf } from '../source/page.ts'
import { pathFrom } from '../system/paths.ts'
import { dateForms } from './dates.ts'
import type { Definition, Host, Scope } from './host.ts'
import { isDataName, PAGE_KEYS } from './look-up.ts'

/** The names of the build's date and time, and the date form that each takes. */
export const clockEntities: ReadonlyMap<string, string> = new Map(
  dateForms.map((form) => [form.startsWith('time') ? form : form ? `date.${form}` : 'date', form]),
)

export function isBuiltIn(name: string): boolean {
  return name === 'content' || name === 'include' || clockEntities.has(name) || isDataName(name)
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

export function fixForUnknown(name: string, host: Host): string {
  const pageNames = [...PAGE_KEYS, ...Object.keys(host.page.data)].map((key) => `page.${key}`)
  const siteNames = Object.keys(host.config.site).map((key) => `site.${key}`)
  const dataNames = [...pageNames, ...siteNames]
  // `&title;` is an easy slip for `&page.title;`.
  const meant = dataNames.find((full) => full.slice(full.indexOf('.') + 1) === name)
  if (meant) return `Did you mean &${meant};?`
  const names = [...host.definedNames(), ...clockEntities.keys(), 'content', 'include', ...dataNames]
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
