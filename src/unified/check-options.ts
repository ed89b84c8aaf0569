import * as v from 'valibot'
import { checkConfig, faultsOf, options } from '../config/schema.ts'
import { error, Refusal } from '../messages/message.ts'

/** Throws for an unknown option, or for a value that the config would refuse. `config` has them by its keys. */
export function checkOptions(plugin: string, given: object, keys: string[], config: object): void {
  const known = options(Object.fromEntries(keys.map((key) => [key, v.unknown()])))
  const unknown = faultsOf(known, given, 'option')
  const faults = unknown.length > 0 ? unknown : checkConfig(config)
  if (faults.length > 0)
    throw new Refusal(faults.map(({ message, fix }) => error('bad-config', `${plugin}: ${message}`, fix)))
}
