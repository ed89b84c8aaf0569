import { hash } from 'node:crypto'
import { readFileSync, type Stats, statSync } from 'node:fs'

export function hashOf(content: string | Uint8Array): string {
  return hash('sha1', content, 'base64url')
}

/** A hash of any data, including what JSON alone would drop. */
export function fingerprint(value: unknown): string {
  const seen = new Map<object, number>()
  const json = JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item === 'function' || typeof item === 'bigint' || item instanceof RegExp) return `\0${item}`
    if (typeof item === 'number' && !Number.isFinite(item)) return `\0${item}`
    if (typeof item !== 'object' || item === null) return item
    if (seen.has(item)) return `\0${seen.get(item)}`
    seen.set(item, seen.size)
    return item instanceof Map || item instanceof Set ? [...item] : item
  })
  return hashOf(json ?? '')
}

/** Empty for a file that is missing or cannot be read. */
export function hashOfFile(file: string): string {
  try {
    return hashOf(readFileSync(file))
  } catch {
    return ''
  }
}

export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** Changes whenever the file does: unlike mtime, ctime cannot be set back. */
export function signatureOf(stats: Stats): string {
  return `${stats.size} ${Math.round(stats.mtimeMs)} ${Math.round(stats.ctimeMs * 1000)} ${stats.ino}`
}

/** Empty for a file so fresh that another edit could land in the same tick of the disk's clock. */
export function settledSignatureOf(stats: Stats): string {
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 50
  return Math.abs(Date.now() - stats.ctimeMs) < tick ? '' : signatureOf(stats)
}

/** A copy by way of JSON. A slice of a string keeps the whole string in memory, and a copy does not. */
export function detached<T>(value: T): T {
  return value === undefined ? value : JSON.parse(JSON.stringify(value))
}

/** Empty for a file that is missing. */
export function signatureAt(path: string): string {
  const stats = statOf(path)
  return stats ? signatureOf(stats) : ''
}
