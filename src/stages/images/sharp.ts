import { createRequire } from 'node:module'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import type { ResolvedConfig } from 'htmledit/module'
import type sharp from 'sharp'

export type Sharp = typeof sharp

const OLDEST_MINOR = 34
const loaded = new WeakMap<ResolvedConfig, Sharp | string>()

/** The project's own sharp, else htmledit's. A string says why there is none. */
export function sharpFor(config: ResolvedConfig): Sharp | string {
  const found = loaded.get(config) ?? load([join(config.root, 'package.json'), import.meta.url])
  loaded.set(config, found)
  return found
}

function load(places: string[]): Sharp | string {
  let fault: string | undefined
  for (const place of places) {
    try {
      const found = createRequire(place)('sharp') as Sharp
      const version = found.versions?.sharp ?? '0.0'
      const [major = 0, minor = 0] = version.split('.').map(Number)
      if (major > 0 || minor >= OLDEST_MINOR) return onEveryCore(found)
      fault ??= `is older than 0.${OLDEST_MINOR}`
    } catch (thrown) {
      const [reason = ''] = String((thrown as Error).message).split('\n')
      if (!reason.startsWith("Cannot find module 'sharp'")) fault ??= `does not load (${reason})`
    }
  }
  return fault ?? 'is not installed'
}

/** Node works on only as many pictures at once as its pool has threads, so each must take several cores. */
function onEveryCore(found: Sharp): Sharp {
  const share = Math.ceil(availableParallelism() / (Number(process.env.UV_THREADPOOL_SIZE) || 4))
  if (found.concurrency() < share) found.concurrency(share)
  return found
}
