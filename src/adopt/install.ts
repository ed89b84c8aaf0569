import {
  constants,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { CONFIG_NAMES } from '../config/load.ts'
import { error, Refusal } from '../messages/message.ts'
import { statOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom, realPath } from '../system/paths.ts'

export const CONFIG_FILE = 'htmledit.config.ts'
// The config comes last, so that it is there only when all else is.
const PARTS = ['templates', 'site', CONFIG_FILE]
const STAGING = '.htmledit-adopt-'

const isThere = (path: string) => lstatSync(path, { throwIfNoEntry: false }) !== undefined

/** Refuses a pair of folders for which adopting would change the one, or overwrite something in the other. */
export function checkFolders(folder: string, into: string): void {
  const shown = (path: string) => pathFrom(process.cwd(), path) || '.'
  if (!statOf(folder)?.isDirectory())
    throw new Refusal(
      error('missing-source', `There is no folder ${shown(folder)}.`, 'Name the folder that holds the site.'),
    )
  if (isWithin(realPath(folder), realPath(into)))
    throw new Refusal(
      error(
        'unsafe-output',
        `The project would lie in ${shown(folder)}, which is never changed.`,
        'Name a folder outside it, as in --into ../my-site.',
      ),
    )
  if (isThere(into) && !statOf(into)?.isDirectory())
    throw new Refusal(
      error(
        'unsafe-output',
        `${shown(into)} is not a folder.`,
        'Give --into a folder, or a name that is free.',
      ),
    )
  const isEmptyFolder = (path: string) => lstatSync(path).isDirectory() && readdirSync(path).length === 0
  const taken = [...PARTS, ...CONFIG_NAMES]
    .map((name) => join(into, name))
    .find((path) => isThere(path) && !isEmptyFolder(path))
  if (taken)
    throw new Refusal(
      error(
        'unsafe-output',
        `There is ${shown(taken)} already, and nothing is overwritten.`,
        'Name a new folder with --into.',
      ),
    )
}

/** Moves a finished project into place. It is copied beside its place first, so that only renames are left. */
export function install(made: string, into: string): void {
  const isNew = !existsSync(into)
  const home = isNew ? dirname(into) : into
  mkdirSync(home, { recursive: true })
  const staging = mkdtempSync(join(home, STAGING))
  const project = join(staging, 'project')
  const moved: string[] = []
  try {
    for (const part of PARTS)
      cpSync(join(made, part), join(project, part), {
        recursive: true,
        mode: constants.COPYFILE_FICLONE,
        preserveTimestamps: true,
      })
    if (isNew) renameSync(project, into)
    for (const part of isNew ? [] : PARTS) {
      // Only an empty folder can be there, and that is all that this removes.
      if (isThere(join(into, part))) rmdirSync(join(into, part))
      renameSync(join(project, part), join(into, part))
      moved.push(part)
    }
  } catch (thrown) {
    for (const part of moved) renameSync(join(into, part), join(project, part))
    throw thrown
  } finally {
    rmSync(staging, { recursive: true, force: true })
  }
}
