import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { hashOf, settledSignatureOf } from '../../system/fingerprint.ts'

/** Many small files in one buffer, which passes between threads without a copy. */
export interface ReadAhead {
  buffer: ArrayBuffer
  /** Null for a file that did not fit, or could not be read. The ordinary reader then takes it, and says why. */
  files: ([start: number, end: number, signature: string, hash: string] | null)[]
}

const MOST_BYTES = 16 * 2 ** 20

export function readAhead(paths: string[]): ReadAhead {
  const bytes = Buffer.allocUnsafeSlow(Math.min(MOST_BYTES, paths.length * 65_536))
  let used = 0
  const read = (descriptor: number): ReadAhead['files'][number] => {
    const stats = fstatSync(descriptor)
    const start = used
    if (start + stats.size > bytes.length || readSync(descriptor, bytes, start, stats.size, 0) !== stats.size)
      return null
    used += stats.size
    return [start, used, settledSignatureOf(stats), hashOf(bytes.subarray(start, used))]
  }
  const files = paths.map((path) => {
    let descriptor: number | undefined
    try {
      if (used > bytes.length * 0.99) return null
      descriptor = openSync(path, 'r')
      return read(descriptor)
    } catch {
      return null
    } finally {
      if (descriptor !== undefined) closeSync(descriptor)
    }
  })
  return { buffer: bytes.buffer, files }
}
