import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { rootOf } from '../../config/public-url.ts'
import type { ResolvedConfig } from '../../config/settings.ts'
import { isNotFoundPage, type Page } from '../../source/page.ts'
import { folderOf } from '../../system/paths.ts'
import { encodePath, relativePath } from '../../text/url.ts'

/** What a page must load for one entry. */
export interface ChunkFiles {
  chunk: Rollup.OutputChunk
  /** The chunks that it imports, at any depth. */
  imports: string[]
  stylesheets: string[]
}

export function chunkFilesOf(fileName: string, bundle: Rollup.OutputBundle): ChunkFiles {
  const seen = new Set<string>()
  const chunks: Rollup.OutputChunk[] = []
  const visit = (name: string) => {
    const chunk = bundle[name]
    if (chunk?.type !== 'chunk' || seen.has(name)) return
    seen.add(name)
    chunk.imports.forEach(visit)
    chunks.push(chunk)
  }
  visit(fileName)
  const stylesheets = chunks.flatMap((chunk) => [...(chunk.viteMetadata?.importedCss ?? [])])
  const chunk = chunks.pop() as Rollup.OutputChunk
  return { chunk, imports: chunks.map((each) => each.fileName), stylesheets: [...new Set(stylesheets)] }
}

/** The one stylesheet that Vite makes when `cssCodeSplit` is off. */
export function mergedStylesheetsOf(bundle: Rollup.OutputBundle): string[] {
  return Object.values(bundle).flatMap((file) =>
    file.type === 'asset' && file.originalFileNames.includes('style.css') ? file.fileName : [],
  )
}

export function preloadsOf(
  { chunk, imports }: ChunkFiles,
  { output }: Page,
  { build }: ViteConfig,
): string[] {
  if (!build.modulePreload) return []
  const host = { hostId: output, hostType: 'html' } as const
  return build.modulePreload.resolveDependencies?.(chunk.fileName, imports, host) ?? imports
}

/** How a page links to a file of the bundle. */
export function builtUrlOf(
  fileName: string,
  { page, hasBaseTag }: { page: Page; hasBaseTag: boolean },
  config: ResolvedConfig,
  vite: ViteConfig,
): string {
  const host = { hostId: page.output, hostType: 'html', type: 'asset', ssr: false } as const
  const custom = vite.experimental.renderBuiltUrl?.(fileName, host)
  if (custom && typeof custom === 'string') return custom
  const isRelative =
    (custom ? (custom as { relative?: boolean }).relative : undefined) ?? config.base === './'
  // A 404 page is served at any address.
  if (!isRelative || hasBaseTag || isNotFoundPage(page)) return rootOf(config) + encodePath(fileName)
  return relativePath(encodePath(folderOf(page.output)), encodePath(fileName)).replace(/^(?!\.\.?\/)/, './')
}

/** Takes out entries that no page loads, with the chunks that only they import. */
export function dropUnusedEntries(fileNames: string[], bundle: Rollup.OutputBundle): void {
  const unused = new Set(fileNames)
  const entries = Object.values(bundle).flatMap((file) =>
    file.type === 'chunk' && file.isEntry ? file.fileName : [],
  )
  const needed = reachedFrom(
    entries.filter((name) => !unused.has(name)),
    bundle,
  )
  for (const name of reachedFrom(fileNames, bundle)) {
    if (needed.has(name)) continue
    for (const file of [name, `${name}.map`]) if (file in bundle) delete bundle[file]
  }
}

function reachedFrom(fileNames: string[], bundle: Rollup.OutputBundle): Set<string> {
  const reached = new Set(fileNames)
  for (const name of reached) {
    const file = bundle[name]
    if (file?.type === 'chunk')
      for (const other of [...file.imports, ...file.dynamicImports]) reached.add(other)
  }
  return reached
}
