import { basename, extname } from 'node:path/posix'
import { folderOf } from '../../system/paths.ts'
import { decodePath, resolvePath } from '../../text/url.ts'

const PATH_AT_END = /[^\s"'`()<>=,;\\]*$/
const LONGEST_PATH = 400
const ENDS_PATH = new Set(' \t\r\n"\'`()<>=,;\\')

/** The part of a file's name that is found whether or not a text quotes or escapes the rest. */
function keyOf(path: string): string {
  return PATH_AT_END.exec(basename(path))?.[0] ?? ''
}

/**
 * Finds the files that a text may name, by their last name alone: a script's paths count from any page.
 * A false match only publishes a file that `htmledit build` publishes too.
 */
export class Mentions {
  readonly #waiting = new Map<string, string[]>()
  readonly #bundled: ReadonlySet<string>
  readonly #endings: RegExp

  /** A name in `bundled` means that file of the bundle, and none of `paths`. */
  constructor(paths: string[], bundled: ReadonlySet<string>) {
    this.#bundled = bundled
    for (const path of paths)
      if (!this.#waiting.get(keyOf(path))?.push(path)) this.#waiting.set(keyOf(path), [path])
    const endings = new Set(paths.map((path) => extname(path).slice(1).replace(/\W/g, '.')))
    this.#endings = new RegExp(`\\.(?:${[...endings].join('|')})\\b`, 'g')
  }

  get isDone(): boolean {
    return this.#waiting.size === 0
  }

  /** The paths that this file of the output names, and that no file before it has. */
  take(fileName: string, text: string): string[] {
    const found: string[] = []
    for (const { 0: ending, index } of text.matchAll(this.#endings)) {
      let start = index
      while (start > 0 && index - start < LONGEST_PATH && !ENDS_PATH.has(text[start - 1] as string)) start--
      const named = decodePath(text.slice(start, index + ending.length))
      const paths = this.#waiting.get(keyOf(named))
      if (!paths || this.#isBundled(named, fileName)) continue
      this.#waiting.delete(keyOf(named))
      found.push(...paths)
    }
    return found
  }

  #isBundled(named: string, from: string): boolean {
    const tails = named.split('/').map((_, at, all) => all.slice(at).join('/'))
    return [resolvePath(folderOf(from), named), ...tails].some((path) => this.#bundled.has(path))
  }
}
