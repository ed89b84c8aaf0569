import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

/** Loads a package on first use, since most builds need few of them and start-up time counts. */
export function lazy<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined
  return () => (loaded ??= require(name) as Exports)
}
