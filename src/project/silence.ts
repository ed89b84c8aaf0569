import { resolve } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { type Message, messageCodes, note, type Place } from '../messages/message.ts'
import type { Silencer } from '../messages/message-list.ts'
import { didYouMean } from '../messages/suggest.ts'
import { globMatcher } from '../source/globs.ts'
import { pathFrom } from '../system/paths.ts'

/** What the config's `silence` hides. A glob counts from the source folder, or from the project root. */
export function silencerOf({ silence, root, source }: ResolvedConfig): Silencer | undefined {
  if (!silence) return undefined
  const rules = rulesOf(silence)
  return ({ severity, code, file }, page) => {
    const globs = severity === 'error' ? undefined : rules.get(code)
    if (globs === undefined || globs === true) return globs === true
    const paths = [file, page].flatMap((path) => (path ? [path, pathFrom(source, resolve(root, path))] : []))
    return paths.some(globMatcher(globs))
  }
}

/** Any code may be a plugin's, so only one that is nearly ours is taken for a slip. */
export function misspeltCodes({ silence = [] }: ResolvedConfig, place: Place): Message[] {
  return [...rulesOf(silence).keys()].flatMap((code) => {
    const fix = !messageCodes.some((known) => known === code) && didYouMean(code, messageCodes)
    return fix
      ? note('ignored-value', `\`silence\` names "${code}", which is no code of htmledit's.`, fix, place)
      : []
  })
}

function rulesOf(silence: NonNullable<ResolvedConfig['silence']>): Map<string, true | string | string[]> {
  return new Map(
    [silence].flat().flatMap((rule) => (typeof rule === 'string' ? [[rule, true]] : Object.entries(rule))),
  )
}
