import { isAbsolute } from 'node:path'
import type { Manifest, ManifestChunk, Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { pathFrom } from '../../system/paths.ts'

const MADE = /(?:^|\/)htmledit-(?:entry|inline|style)-[\w-]+\.\w+$/

/** What a page loads. */
export interface PageRecord {
  /** Its source file. */
  file: string
  /** The id of the entry for its scripts. */
  entry: string
  css: string[]
}

/** Lists each page that has scripts under its source, as Vite lists an HTML file, in place of the modules made here. */
export function nameSourcesInManifest(
  bundle: Rollup.OutputBundle,
  pages: PageRecord[],
  vite: ViteConfig,
): void {
  const { manifest: option } = vite.build
  const file = bundle[typeof option === 'string' ? option : '.vite/manifest.json']
  if (!option || file?.type !== 'asset') return
  const given: Manifest = JSON.parse(Buffer.from(file.source).toString())
  const named = new Map<string, ManifestChunk>()
  const imported = new Set(Object.values(given).flatMap(({ imports = [] }) => imports))
  for (const [key, item] of Object.entries(given)) {
    // Vite gives the whole path of a stylesheet that is imported for its URL.
    const src = isAbsolute(key) ? pathFrom(vite.root, key) : key
    if (!MADE.test(key) || imported.has(key)) named.set(src, item.src ? { ...item, src } : item)
  }
  for (const { file: source, entry, css } of pages) {
    for (const keyOf of [(path: string) => path, legacyKeyOf]) {
      const item = given[keyOf(pathFrom(vite.root, entry))]
      const src = keyOf(pathFrom(vite.root, source))
      if (item && !named.has(src)) named.set(src, { ...item, src, ...(css.length > 0 ? { css } : {}) })
    }
  }
  file.source = JSON.stringify(
    Object.fromEntries([...named].sort(([a], [b]) => (a < b ? -1 : 1))),
    undefined,
    2,
  )
}

function legacyKeyOf(path: string): string {
  return path.replace(/(?:\.\w+)?$/, '-legacy$&')
}
