import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { hashOf, settledSignatureOf } from '../../system/fingerprint.ts'

/** Many small files in one buffer, which threads share without a copy. */
export interface ReadAhead {
  buffer: SharedArrayBuffer
  /** Null for a file that did not fit, or could not be read. The ordinary reader then takes it, and says why. */
  files: ([start: number, end: number, signature: string, hash: string] | null)[]
}

const BYTES_PER_FILE = 32_768

export function readAhead(paths: string[]): ReadAhead {
  const buffer = new SharedArrayBuffer((paths.length + 8) * BYTES_PER_FILE)
  const bytes = Buffer.from(buffer)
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
  return { buffer, files }
}
