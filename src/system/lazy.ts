import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { packedPackages } from './entries.ts'
import { packedUrl } from './own-files.ts'

const require = createRequire(import.meta.url)

/** Loads a package on first use, since most builds need few of them and start-up time counts. */
export function lazy<Exports>(name: string): () => Exports {
  const packed = packedPackages.includes(name) && packedUrl(name)
  let loaded: Exports | undefined
  return () => (loaded ??= require(packed ? fileURLToPath(packed) : name) as Exports)
}

/** Makes a pattern on first use. One with Unicode's classes takes milliseconds, which every build would pay. */
export function lazyPattern(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined
  return () => (pattern ??= new RegExp(source, flags))
}
