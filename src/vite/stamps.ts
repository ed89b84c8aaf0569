import { signatureOf, statOf } from '../config/fingerprint.ts'

/** Changes whenever the file does. Empty when there is none. */
export function stampOf(file: string): string {
  const stats = statOf(file)
  return stats ? signatureOf(stats) : ''
}

/** Files as they were when first used. A watcher misses what changes while it starts, and on some disks everything. */
export class Stamps {
  readonly #stamps = new Map<string, string>()

  add(file: string): void {
    if (!this.#stamps.has(file)) this.#stamps.set(file, stampOf(file))
  }

  haveChanged(): boolean {
    return [...this.#stamps].some(([file, stamp]) => stampOf(file) !== stamp)
  }
}
