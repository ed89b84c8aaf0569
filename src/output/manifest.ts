import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Refusal } from '../messages/message.ts'
import { hashOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom, STATE_FOLDER } from '../system/paths.ts'
import { readState, statePath, writeState } from '../system/state.ts'

const FORMAT = 1

/** The files that builds have written to one output folder, each with the source or module that it came from. */
export type Manifest = Map<string, string>

/** Stands in a manifest for the source of a page that has no file. */
export const GENERATED = '(generated)'

interface Stored {
  version?: unknown
  out?: unknown
  files?: unknown
}

/** Names the state files of an output folder. It survives moving the project. */
export function outputId({ root, out }: ResolvedConfig): string {
  return Buffer.from(hashOf(pathFrom(root, out)), 'base64url').toString('hex', 0, 6)
}

/** Undefined when there is none, or it is damaged. */
export function readManifest(config: ResolvedConfig): Manifest | undefined {
  const name = `manifest-${outputId(config)}.json`
  const { version, files } = (readState(config.root, name) ?? {}) as Stored
  if (typeof version === 'number' && version > FORMAT) {
    const message = 'A newer htmledit wrote this manifest.'
    throw new Refusal(
      error('unsafe-output', message, 'Upgrade htmledit, or delete the file.', {
        file: `${STATE_FOLDER}/${name}`,
      }),
    )
  }
  if (version !== FORMAT || !Array.isArray(files)) return undefined
  return new Map(
    files
      .filter((row) => Array.isArray(row) && typeof row[0] === 'string')
      .map(([path, owner]) => [path, String(owner)]),
  )
}

export function writeManifest(config: ResolvedConfig, manifest: Manifest): void {
  const stored = { version: FORMAT, out: pathFrom(config.root, config.out), files: [...manifest] }
  writeState(config.root, `manifest-${outputId(config)}.json`, stored)
}

/** Other output folders of this project. One inside the source must not be published again. */
export function knownOutputFolders(config: ResolvedConfig): string[] {
  let names: string[]
  try {
    names = readdirSync(statePath(config.root, ''))
  } catch {
    return []
  }
  return names
    .filter((name) => /^manifest-\w+\.json$/.test(name) && !name.includes(outputId(config)))
    .map((name) => (readState(config.root, name) as Stored | undefined)?.out)
    .flatMap((out) => (typeof out === 'string' ? resolve(config.root, out) : []))
    .filter((folder) => isWithin(config.source, folder))
}
