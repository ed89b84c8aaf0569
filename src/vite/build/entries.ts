import { basename, isAbsolute } from 'node:path'
import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { withoutExtension } from '../../markup/origin.ts'
import { isConditional, type PageCode } from '../page/page-code.ts'
import type { SiteModules } from '../site-modules.ts'
import type { Carrier } from './carrier.ts'
import { type ChunkFiles, chunkFilesOf, mergedStylesheetsOf } from './chunk-links.ts'

const POLYFILL = 'vite/modulepreload-polyfill'
const SCRIPT_FILE = /^[^?\0]*\.[cm]?[jt]sx?$/
const MOST_NAMES = 3

interface Entry {
  kind: 'script' | 'style'
  name: string
  reference?: string
}

/** The bundler's entries: one for each distinct set of scripts, and one for each stylesheet. */
export class Entries {
  readonly #vite: ViteConfig
  readonly #modules: SiteModules
  readonly #carrier: Carrier
  /** By id. */
  readonly #entries = new Map<string, Entry>()
  readonly #scripts = new Set<string>()
  #files = new Map<string, ChunkFiles>()
  #merged: string[] = []

  constructor(vite: ViteConfig, modules: SiteModules, carrier: Carrier) {
    this.#vite = vite
    this.#modules = modules
    this.#carrier = carrier
  }

  /** Gives the entry's id. A lone file is its own entry, so that plugins and the manifest know it by name. */
  addScripts(uses: PageCode[]): string {
    const ids = [...new Set(uses.map(({ id }) => id as string))]
    for (const id of ids) this.#scripts.add(id)
    const [first] = ids as [string]
    const isLoneFile =
      ids.length === 1 && isAbsolute(first) && SCRIPT_FILE.test(first) && !this.#modules.codeOf(first)
    const specifiers = uses.map(({ id, specifier }) => specifier ?? (id as string))
    const id = isLoneFile ? first : this.#modules.entry(specifiers, this.#vite.root)
    if (!this.#entries.has(id)) this.#entries.set(id, { kind: 'script', name: nameOf(uses) })
    return id
  }

  /** Gives what lists its files, once the bundle has been read. */
  addStylesheet(use: PageCode): () => string[] {
    const id = use.id as string
    const { cssCodeSplit } = this.#vite.build
    // A print sheet must not be merged with others, by `manualChunks` or for want of `cssCodeSplit`.
    if (putsCssInScripts(this.#vite) || isConditional(use)) {
      this.#carrier.addStylesheet(id)
      return () => this.#carrier.filesOfStylesheet(id)
    }
    if (!cssCodeSplit) {
      this.#carrier.addToMerged(id)
      return () => this.#merged
    }
    if (!this.#entries.has(id)) this.#entries.set(id, { kind: 'style', name: nameOf([use]) })
    return () => this.filesOf(id).stylesheets
  }

  emit(context: Rollup.PluginContext): void {
    for (const [id, entry] of this.#entries)
      entry.reference = context.emitFile({ type: 'chunk', id, name: entry.name, preserveSignature: false })
  }

  kindOf(id: string | null | undefined): Entry['kind'] | undefined {
    return this.#entries.get(id ?? '')?.kind
  }

  /** Treats a page's script as Vite treats those of an HTML file. */
  transform(code: string, id: string): Rollup.TransformResult {
    const isEntry = this.kindOf(id) === 'script'
    if (!isEntry && !this.#scripts.has(id)) return null
    const { modulePreload } = this.#vite.build
    // At the end, it moves nothing in the source map.
    const polyfill =
      isEntry && modulePreload !== false && modulePreload.polyfill ? `\nimport '${POLYFILL}'\n` : ''
    return { code: code + polyfill, map: null, moduleSideEffects: true }
  }

  /** Must come before Vite takes out the chunks that hold only CSS. */
  read(context: Rollup.PluginContext, bundle: Rollup.OutputBundle): void {
    this.#files = new Map()
    for (const [id, { reference }] of this.#entries)
      this.#files.set(id, chunkFilesOf(context.getFileName(reference as string), bundle))
  }

  /** Must come after that. */
  readAgain(bundle: Rollup.OutputBundle): void {
    this.#merged = this.#vite.build.cssCodeSplit ? [] : mergedStylesheetsOf(bundle)
    for (const [id, { chunk, stylesheets }] of this.#files) {
      if (this.kindOf(id) !== 'script') continue
      const now = chunkFilesOf(chunk.fileName, bundle)
      this.#files.set(id, { ...now, stylesheets: [...stylesheets, ...this.#merged] })
    }
  }

  filesOf(id: string): ChunkFiles {
    return this.#files.get(id) as ChunkFiles
  }

  /** The scripts that the stylesheets' entries have left behind. */
  leftovers(): string[] {
    return [...this.#files].flatMap(([id, { chunk }]) => (this.kindOf(id) === 'style' ? chunk.fileName : []))
  }
}

function nameOf(uses: PageCode[]): string {
  const names = new Set(uses.map(({ path = 'inline' }) => withoutExtension(basename(path))))
  return [...names].slice(0, MOST_NAMES).join('-')
}

/** In the legacy plugin's output a script adds the CSS, and a `<link>` needs a file. */
function putsCssInScripts(vite: ViteConfig): boolean {
  const outputs = [vite.build.rollupOptions.output ?? []].flat()
  return (
    'isOutputOptionsForLegacyChunks' in vite ||
    outputs.some(({ format = 'es' }) => !/^(?:esm?|module)$/.test(format))
  )
}
