import { existsSync, lstatSync, rmdirSync, unlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Refusal } from '../messages/message.ts'
import { statOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom, realPath, STATE_FOLDER } from '../system/paths.ts'
import { foldersAbove, safeOutputPath } from '../text/url.ts'
import { type Manifest, readManifest, writeManifest } from './manifest.ts'

/** Refuses an output folder in which a build could destroy the user's own files. */
export function checkOutputFolder({ root, source, templates, plugins, data, out }: ResolvedConfig): void {
  const refuse = (why: string) => {
    const message = `The output folder ${pathFrom(root, out) || '.'} ${why}.`
    throw new Refusal(error('unsafe-output', message, 'Choose a folder of its own, such as _site.'))
  }
  const kept = {
    'the source folder': source,
    'the project root': root,
    'the templates folder': templates,
    'the plugins folder': plugins,
    // A site may have had its output in data/ before that meant anything. It is refused once data is read.
    ...(data === realPath(join(root, 'data')) ? {} : { 'the data folder': data }),
  }
  for (const [name, folder] of Object.entries(kept)) {
    if (isWithin(out, folder)) refuse(`${out === folder ? 'is' : 'contains'} ${name}`)
  }
  for (const folder of [templates, plugins, join(root, '.git'), join(root, STATE_FOLDER)]) {
    if (isWithin(folder, out) && !isWithin(folder, root)) refuse(`lies inside ${pathFrom(root, folder)}`)
  }
  if (statOf(out)?.isDirectory() === false) refuse('is a file')
}

/** Knows which files in the output folder are ours, and removes only those. */
export class OutputFolder {
  removed = 0
  readonly #config: ResolvedConfig
  readonly #before: Manifest
  /** What the manifest on disk says now. */
  #claimed: Manifest

  constructor(config: ResolvedConfig) {
    this.#config = config
    this.#before = readManifest(config) ?? new Map()
    this.#claimed = this.#before
  }

  /**
   * Call before writing these paths. They go into the manifest first, so that the build after a killed one
   * knows of them. Our old files that stand in their way are removed.
   */
  claim(planned: Manifest): void {
    const fresh = [...planned.keys()].filter((path) => !this.#claimed.has(path))
    if (fresh.length === 0) return
    this.#refuseToOverwriteSources(fresh)
    const old = [...this.#before.keys()].filter((path) => !planned.has(path))
    if (old.length > 0) {
      // In lower case, since a disk may ignore case: removing About.html later would take about.html with it.
      const files = new Set(fresh.map((path) => path.toLowerCase()))
      const folders = new Set([...files].flatMap((path) => [...foldersAbove(path)]))
      const isInTheWay = (path: string) =>
        files.has(path) || folders.has(path) || [...foldersAbove(path)].some((folder) => files.has(folder))
      for (const path of old.filter((each) => isInTheWay(each.toLowerCase()))) {
        this.#remove(path)
        this.#before.delete(path)
      }
    }
    this.#claimed = new Map(this.#claimed)
    for (const path of fresh) this.#claimed.set(path, planned.get(path) as string)
    writeManifest(this.#config, this.#claimed)
  }

  /** Removes our files that are not in `current`, except those whose source has failed this time. */
  settle(current: Manifest, hasFailed: (owner: string, path: string) => boolean): void {
    const owned = new Map(current)
    for (const path of this.#before.keys()) {
      if (current.has(path)) continue
      const owner = this.#before.get(path) as string
      if (hasFailed(owner, path)) owned.set(path, owner)
      else this.#remove(path)
    }
    const isSame =
      owned.size === this.#claimed.size &&
      [...owned.keys()].every((path) => this.#claimed.get(path) === owned.get(path))
    if (!isSame) writeManifest(this.#config, owned)
  }

  #refuseToOverwriteSources(paths: string[]): void {
    const { root, source, out } = this.#config
    if (!isWithin(source, out) || basename(out) === '_site') return
    const taken = paths.find((path) => existsSync(join(out, path)))
    if (!taken) return
    const message = `${pathFrom(root, join(out, taken))} is inside the source folder, and no build is known to have written it.`
    throw new Refusal(error('unsafe-output', message, 'Choose another output folder, or empty this one.'))
  }

  #remove(path: string): void {
    const { out } = this.#config
    const file = join(out, path)
    // The manifest is only a file, which anyone may have edited.
    if (safeOutputPath(path) !== path || !isWithin(out, realPath(dirname(file)))) return
    if (
      statOf(dirname(file))?.isDirectory() &&
      lstatSync(file, { throwIfNoEntry: false })?.isDirectory() === false
    ) {
      unlinkSync(file)
      this.removed++
    }
    for (const folder of [...foldersAbove(path)].reverse()) {
      try {
        rmdirSync(join(out, folder))
      } catch (thrown) {
        if ((thrown as NodeJS.ErrnoException).code !== 'ENOENT') break
      }
    }
  }
}
