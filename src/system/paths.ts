import { existsSync, lstatSync, readdirSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'

export const STATE_FOLDER = '.htmledit'

/** The path from `folder` to `file`, with forward slashes on every platform. */
export function pathFrom(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, '/')
}

/** Whether `path` is `folder` or lies under it. */
export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path)
  return steps !== '..' && !steps.startsWith(`..${sep}`) && !isAbsolute(steps)
}

/** Follows symlinks as far as the path exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    const parent = dirname(path)
    return parent === path ? path : join(realPath(parent), basename(path))
  }
}

/** `name` in this folder or the closest one above that has it, as a list of one; else empty. */
export function nearest(folder: string, name: string): string[] {
  if (existsSync(join(folder, name))) return [join(folder, name)]
  return dirname(folder) === folder ? [] : nearest(dirname(folder), name)
}

/** The folder of a forward-slash path, with its final slash; empty at the top. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1)
}

/** Compares by code unit, so that order never depends on the machine's language. */
export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** Whether the disk that holds, or would hold, this folder takes a name in any case. */
export function ignoresCase(folder: string): boolean {
  const swap = (name: string) =>
    name.replace(/[a-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) ^ 32))
  try {
    const names = readdirSync(folder)
    const name = names.find((each) => swap(each) !== each)
    if (name)
      return !names.includes(swap(name)) && !!lstatSync(join(folder, swap(name)), { throwIfNoEntry: false })
  } catch {
    // The folder above is on the same disk.
  }
  return dirname(folder) !== folder && ignoresCase(dirname(folder))
}
