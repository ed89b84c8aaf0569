import { resolve } from 'node:path'
import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { splitUrl } from '../../text/url.ts'
import { safeUnquoted } from '../page/inline-styles.ts'
import { idOf } from '../page/locator.ts'
import type { AssetUse } from '../page/page-assets.ts'
import { INLINE_STYLE, type SiteModules } from '../site-modules.ts'

const DATA_URL = /^export default ("data:.*");?\s*$/s
const INLINE_FLAG = /(?<=[?&])(?:no-)?inline(?:&|(?=#|$))/
// Vite takes this out of a stylesheet only at the very end.
const HASH_MARK = /\/\*\$vite\$:\d+\*\//

/** Stands in for a style element that Vite had nothing to do to, and that keeps its author's bytes. */
export const UNCHANGED = 'htmledit-unchanged{top:0}'

type MadeFile = Pick<Rollup.OutputAsset, 'fileName' | 'source'>

/**
 * One module that no page loads. It imports, once each, what pages need from Vite's asset and CSS pipelines,
 * since a plugin cannot call those.
 */
export class Carrier {
  readonly #vite: ViteConfig
  readonly #modules: SiteModules
  readonly #imported = new Set<string>()
  /** The stylesheets of which Vite is to make a file each. */
  readonly #sheets = new Set<string>()
  readonly #dataUrls = new Map<string, string>()
  /** By the file or module that they were made from. */
  #made = new Map<string, MadeFile>()
  #id: string | undefined

  constructor(vite: ViteConfig, modules: SiteModules) {
    this.#vite = vite
    this.#modules = modules
  }

  get id(): string | undefined {
    return this.#id
  }

  addAsset(use: AssetUse): void {
    this.#imported.add(moduleOf(use))
  }

  /** A file, or the module of a style element. */
  addStylesheet(id: string): void {
    this.#sheets.add(id)
  }

  /** Without `cssCodeSplit`, Vite puts all that is imported in one file. */
  addToMerged(id: string): void {
    this.#imported.add(id)
  }

  emit(context: Rollup.PluginContext): void {
    if (this.#imported.size + this.#sheets.size === 0) return
    const sheets = [...this.#sheets]
    const imports = sheets.map((id, at) => `import s${at} from ${JSON.stringify(`${id}?url`)}\n`)
    // Vite makes a stylesheet's file only if its URL is still in use after tree-shaking.
    const rest = `${imports.join('')}globalThis.stylesheets = [${sheets.map((_, at) => `s${at}`)}]\n`
    this.#id = this.#modules.entry([...this.#imported], this.#vite.root, rest)
    context.emitFile({ type: 'chunk', id: this.#id, name: 'pages' })
  }

  /** Notes the files that Vite has made, and takes out those of style elements. */
  read(context: Rollup.PluginContext, bundle: Rollup.OutputBundle): void {
    for (const id of this.#imported) {
      const literal = DATA_URL.exec(context.getModuleInfo(id)?.code ?? '')?.[1]
      if (literal) this.#dataUrls.set(id, safeUnquoted(JSON.parse(literal)))
    }
    this.#made = new Map()
    for (const file of Object.values(bundle)) {
      if (file.type !== 'asset') continue
      const { fileName, source, originalFileNames } = file
      const copy = { fileName, source: fileName.endsWith('.css') ? source : '' }
      for (const name of originalFileNames) this.#made.set(idOf(resolve(this.#vite.root, name)), copy)
      if (originalFileNames.length > 0 && originalFileNames.every((name) => INLINE_STYLE.test(name)))
        delete bundle[fileName]
    }
  }

  hasMadeFileOf(file: string): boolean {
    return this.#made.has(file)
  }

  filesOfStylesheet(id: string): string[] {
    return [this.#madeOf(id).fileName]
  }

  /** Undefined for a style element that Vite had nothing to do to. */
  compiledStyle(id: string): { fileName: string; css: string } | undefined {
    const { fileName, source } = this.#madeOf(id)
    const css = Buffer.from(source).toString().replace(HASH_MARK, '').trim()
    return css.startsWith('htmledit-unchanged') ? undefined : { fileName, css }
  }

  /** `urlOfFile` gives the URL for a file of the bundle. */
  urlOf(use: AssetUse, urlOfFile: (fileName: string) => string): string {
    const suffix = use.suffix.replace(INLINE_FLAG, '').replace(/[?&](?=#|$)/, '')
    return (
      this.#dataUrls.get(moduleOf(use)) ?? safeUnquoted(urlOfFile(this.#madeOf(use.file).fileName)) + suffix
    )
  }

  #madeOf(id: string): MadeFile {
    const made = this.#made.get(splitUrl(id)[0])
    if (!made) throw new Error(`Vite has made no file of ${id}. Another plugin may have taken it over.`)
    return made
  }
}

function moduleOf({ file, suffix, mayBeInlined }: AssetUse): string {
  const flag = INLINE_FLAG.exec(suffix)?.[0].replace('&', '')
  // A data URL has no place for a query or a fragment.
  const how = flag ?? (mayBeInlined && !suffix ? undefined : 'no-inline')
  return `${file}?url${how ? `&${how}` : ''}`
}
