import { error, type Message, note } from '../messages/message.ts'
import type { Clash } from '../modules/module.ts'
import { ignoresCase } from '../system/paths.ts'

/** The paths that are taken in the output folder, on this disk and on one that ignores case. */
export class Claims {
  readonly #out: string
  readonly #files = new Set<string>()
  /** By their names in lower case: files, and the folders that they need. */
  readonly #foldedFiles = new Map<string, string>()
  readonly #foldedFolders = new Map<string, string>()
  #ignoresCase: boolean | undefined

  constructor(out: string, paths: Iterable<string> = []) {
    this.#out = out
    for (const path of paths) this.add(path)
  }

  add(path: string): void {
    const folded = path.toLowerCase()
    this.#files.add(path)
    if (!this.#foldedFiles.has(folded)) this.#foldedFiles.set(folded, path)
    for (let folder = parentOf(folded); folder && !this.#foldedFolders.has(folder); folder = parentOf(folder))
      this.#foldedFolders.set(folder, path)
  }

  /** The file that has this path, lies under it, or stands where it needs a folder. */
  clashAt(path: string): Clash | undefined {
    if (this.#files.has(path)) return { file: path, isCertain: true }
    const folded = path.toLowerCase()
    let file = this.#foldedFiles.get(folded) ?? this.#foldedFolders.get(folded)
    for (let folder = parentOf(folded); folder && !file; folder = parentOf(folder))
      file = this.#foldedFiles.get(folder)
    if (!file) return undefined
    if (file.startsWith(`${path}/`) || path.startsWith(`${file}/`)) return { file, isCertain: true }
    this.#ignoresCase ??= ignoresCase(this.#out)
    return { file, isCertain: this.#ignoresCase }
  }
}

function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')))
}

export function clashMessage(
  first: string,
  second: string,
  output: string,
  file: string,
  isCertain = true,
): Message {
  const fix = 'Rename one of them, or give a page another `permalink`.'
  const both = `${first} and ${second} would both be written to ${output}`
  return isCertain
    ? error('output-clash', `${both}.`, fix, { file })
    : note('output-clash', `${both} on a disk that ignores case.`, fix, { file })
}
