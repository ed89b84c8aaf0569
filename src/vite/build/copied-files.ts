import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { ResolvedConfig as ViteConfig } from 'vite'
import type { Snapshot } from '../../preview/snapshot.ts'
import { statOf } from '../../system/fingerprint.ts'
import { isSitePath, splitUrl } from '../../text/url.ts'
import { importsIn } from '../page/inline-styles.ts'
import { CODE_FILE, idOf, type Locator } from '../page/locator.ts'
import { copyMatcher, needsCompiling } from '../page/published.ts'
import { STYLESHEET } from '../site-modules.ts'
import { Mentions } from './mentions.ts'

export type OutputFile = [fileName: string, content: string | Uint8Array]

const HOLDS_PATHS =
  /\.(?:css|[cm]?js|\w*json|webmanifest|svg|xml|xslt?|atom|rss|[sx]?html?|php|txt|vtt|m3u8|gltf)$/i
// Browsers ask for these without being told.
const KNOWN_BY_NAME = /^(?:favicon\.\w+|apple-touch-icon[\w-]*\.png)$/

export interface Usage {
  /** The paths that pages name outside what Vite has handled. */
  linked: ReadonlySet<string>
  /** The paths of the assets that pages have had hashed or inlined. */
  hashed: ReadonlySet<string>
  /** Whether Vite has put this file in the bundle in some form. */
  isInBundle(file: string, path: string): boolean
  /** The names of the bundle's files. */
  bundled: ReadonlySet<string>
  /** The bundle, the pages, and what the modules emit. */
  output: OutputFile[]
}

/** The files that are published under their own names: all but those that Vite has used up or would have to compile. */
export async function copiedFiles(
  snapshot: Snapshot,
  vite: ViteConfig,
  locator: Locator,
  { linked, hashed, isInBundle, bundled, output }: Usage,
): Promise<OutputFile[]> {
  const { index, config } = snapshot.site
  const { heldBack } = await snapshot.finish()
  const isNamed = copyMatcher(config)
  const copied: OutputFile[] = []
  const spent = new Map<string, string>()
  for (const asset of index.data.assets) {
    const { path, file, value } = asset
    if (heldBack.has(path)) continue
    const isWanted = linked.has(path) || isNamed(path) || KNOWN_BY_NAME.test(path)
    if (!isWanted && needsCompiling(asset)) continue
    if (!isWanted && (hashed.has(path) || isInBundle(file, path))) spent.set(path, file)
    else copied.push([path, value ?? readFileSync(file)])
  }
  for (const path of new Set([...linked, ...hashed])) {
    const { place, file } = locator.locate(path) ?? {}
    // An HTML file in Vite's root is built only as one of Vite's inputs.
    if (place !== 'root' || !file || path.startsWith('../') || path.endsWith('.html')) continue
    if (linked.has(path)) copied.push([path, readFileSync(file)])
    else spent.set(path, file)
  }

  // A feed, a web manifest or a script may still ask for the original.
  const mentions = new Mentions([...spent.keys()], bundled)
  for (const files of [output, publicTexts(vite), copied]) {
    for (const [fileName, content] of files) {
      if (mentions.isDone) return copied
      if (!HOLDS_PATHS.test(fileName)) continue
      const text = typeof content === 'string' ? content : Buffer.from(content).toString()
      for (const path of mentions.take(fileName, text))
        copied.push([path, readFileSync(spent.get(path) as string)])
    }
  }
  return copied
}

function* publicTexts({ publicDir }: ViteConfig): Generator<OutputFile> {
  if (!publicDir || !statOf(publicDir)?.isDirectory()) return
  for (const name of readdirSync(publicDir, { recursive: true, encoding: 'utf8' })) {
    const file = join(publicDir, name)
    if (HOLDS_PATHS.test(name) && statOf(file)?.isFile()) yield [idOf(name), readFileSync(file)]
  }
}

/** The files of these modules that are code, with the stylesheets that Vite has put in place of an `@import`. */
export function codeFilesOf(
  ids: Iterable<string>,
  madeCodeOf: (id: string) => string | undefined,
): Set<string> {
  const files = new Set(Array.from(ids, (id) => splitUrl(id)[0]).filter((file) => CODE_FILE.test(file)))
  for (const file of files) {
    if (!STYLESHEET.test(file)) continue
    const css = madeCodeOf(file) ?? (statOf(file)?.isFile() ? readFileSync(file, 'utf8') : '')
    for (const url of importsIn(css.replace(/\/\*.*?\*\//gs, '')))
      if (isSitePath(url) && !url.startsWith('/')) files.add(idOf(join(dirname(file), url)))
  }
  return files
}
