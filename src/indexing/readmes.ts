import type { ResolvedConfig } from '../config/settings.ts'
import type { Instance } from '../modules/runtime.ts'
import type { IndexData } from '../site/entries.ts'
import { languageOfPath, neutralPath, suffixOf } from '../source/language-paths.ts'
import { isIndexPage } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { outputOfAddress } from '../text/url.ts'

const README = /(?:^|\/)readme\.(?:md|markdown)$/i
const SERVED_AS_INDEX = /(?:^|\/)index\.(?:[sx]?html?|php)$/i

function isReadme(path: string, { languages }: ResolvedConfig): boolean {
  return /readme\./i.test(path) && README.test((languages && suffixOf(path, languages)?.path) || path)
}

/** A `finish` hook runs too late to be asked. One that names an index may have made the folder's, as it always could. */
export function mayEmitIndex({ isOwn, module }: Instance): boolean {
  return !isOwn && /(?<![\w-])index\.htm/.test(String(module.finish))
}

/** The first README of each folder in which no page of its language is named as an index. */
export function loneReadmes(paths: readonly string[], config: ResolvedConfig): Set<string> {
  const readmes = paths.filter((path) => isReadme(path, config))
  if (readmes.length === 0) return new Set()
  const { languages } = config
  const folderFor = (path: string) => {
    if (!languages) return folderOf(path)
    const code = languageOfPath(path, languages)
    return `${code} ${folderOf(neutralPath(path, code, languages))}`
  }
  // Where case is ignored, Index.html is the folder's address.
  const isIndex = (path: string) => isIndexPage({ path: path.replace(/index(?=\.[^/]+$)/i, 'index') }, config)
  const taken = new Set(paths.filter(isIndex).map(folderFor))
  return new Set(readmes.filter((path) => !taken.has(folderFor(path)) && taken.add(folderFor(path))))
}

/** The folders of the output at which something other than a README answers. Drafts count, as the preview has them. */
export function answeredFolders({ entries, heldBack, assets }: IndexData): Set<string> {
  const pages = [...entries.map(({ page }) => page), ...heldBack].filter(({ isIndex }) => !isIndex)
  const aliases = pages
    .flatMap(({ data }) => [data.aliases, data.redirect_from].flat())
    .flatMap((alias) => (typeof alias === 'string' && outputOfAddress(alias, /\.html?$/i)) || [])
  const files = [...pages.map(({ output }) => output), ...assets.map(({ path }) => path), ...aliases]
  return new Set(files.filter((file) => SERVED_AS_INDEX.test(file)).map(folderOf))
}
