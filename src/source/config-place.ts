import { readFileSync } from 'node:fs'
import { placeOfKey } from '../config/place-of-key.ts'
import type { Place } from '../messages/message.ts'
import { pathFrom } from '../system/paths.ts'

/** Where the last of these nested keys is typed in the config. */
export function placeInConfig(keys: string[], configFile: string, root: string): Place {
  return placeOfKey(keys, { file: pathFrom(root, configFile), text: readFileSync(configFile, 'utf8') })
}
