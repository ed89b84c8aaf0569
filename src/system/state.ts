import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { threadId } from 'node:worker_threads'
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
  const ignoreFile = statePath(root, '.gitignore')
  mkdirSync(statePath(root, ''), { recursive: true })
  if (!existsSync(ignoreFile)) writeFileSync(ignoreFile, '*\n')
  const temporary = statePath(root, `${name}.${process.pid}-${threadId}.tmp`)
  try {
    write(temporary)
    renameSync(temporary, statePath(root, name))
  } catch (thrown) {
    rmSync(temporary, { force: true })
    throw thrown
  }
}

export function writeState(root: string, name: string, value: unknown): void {
  replaceState(root, name, (file) => writeFileSync(file, JSON.stringify(value)))
}
