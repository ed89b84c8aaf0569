import { signatureAt } from '../system/fingerprint.ts'

/** Files as they were when first used. A watcher misses what changes while it starts, and on some disks everything. */
export class Stamps {
  readonly #stamps = new Map<string, string>()

  add(file: string): void {
    if (!this.#stamps.has(file)) this.#stamps.set(file, signatureAt(file))
  }

  haveChanged(): boolean {
    return [...this.#stamps].some(([file, stamp]) => signatureAt(file) !== stamp)
  }
}
