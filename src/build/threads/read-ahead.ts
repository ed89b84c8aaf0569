import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { hashOf, settledSignatureOf } from '../../system/fingerprint.ts'

/** Many small files in one buffer, which passes between threads without a copy. */
export interface ReadAhead {
  buffer: ArrayBuffer
  /** Null for a file that did not fit, or could not be read. The ordinary reader then takes it, and says why. */
  files: ([start: number, end: number, signature: string, hash: string] | null)[]
}

const MOST_BYTES = 2 * 2 ** 20
let scratch: Buffer<ArrayBuffer> | undefined

export function readAhead(paths: string[]): ReadAhead {
  scratch ??= Buffer.allocUnsafeSlow(MOST_BYTES)
  const bytes = scratch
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
      descriptor = openSync(path, 'r')
      return read(descriptor)
    } catch {
      return null
    } finally {
      if (descriptor !== undefined) closeSync(descriptor)
    }
  })
  return { buffer: bytes.buffer.slice(0, used), files }
}
