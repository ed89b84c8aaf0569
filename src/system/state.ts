import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { statOf } from './fingerprint.ts'
import { STATE_FOLDER } from './paths.ts'

export function statePath(root: string, name: string): string {
  return join(root, STATE_FOLDER, name)
}

/** A JSON file of .htmledit/, or undefined when it is missing or damaged. */
export function readState(root: string, name: string): unknown {
  try {
    return JSON.parse(readFileSync(statePath(root, name), 'utf8'))
  } catch {
    return undefined
  }
}

/** Runs `write` on a temporary file, then puts that in place, so no reader meets half a file. */
export function replaceState(root: string, name: string, write: (file: string) => void): void {
  mkdirSync(statePath(root, ''), { recursive: true })
  ignoreStateInGit(root)
  replace(root, name, write)
}

export function writeState(root: string, name: string, value: unknown): void {
  replaceState(root, name, (file) => writeFileSync(file, JSON.stringify(value)))
}

/** For work that a command can do without, such as saving a cache: a full or read-only disk fails nothing. */
export function ifDiskAllows(work: () => void): void {
  try {
    work()
  } catch (thrown) {
    if (!(thrown as NodeJS.ErrnoException | undefined)?.syscall) throw thrown
  }
}

/** Also mends an ignore file that a full disk left empty. */
export function ignoreStateInGit(root: string): void {
  if (statOf(statePath(root, '.gitignore'))?.size) return
  ifDiskAllows(() => replace(root, '.gitignore', (file) => writeFileSync(file, '*\n')))
}

function replace(root: string, name: string, write: (file: string) => void): void {
  // These are a killed run's. What builds write at the same moment, outside their lock, can be done without.
  ifDiskAllows(() => {
    for (const other of readdirSync(statePath(root, '')))
      if (other.startsWith(`${name}.`) && other.endsWith('.tmp'))
        rmSync(statePath(root, other), { force: true })
  })
  // Two containers may have the same process id.
  const temporary = statePath(root, `${name}.${Math.random().toString(36).slice(2)}.tmp`)
  try {
    write(temporary)
    renameSync(temporary, statePath(root, name))
  } catch (thrown) {
    rmSync(temporary, { force: true })
    throw thrown
  }
}
