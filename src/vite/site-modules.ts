import { dirname, extname, join } from 'node:path'
import type { Plugin } from 'vite'
import { rewriteCssUrls } from '../markup/urls/css.ts'
import { hashOf, statOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom } from '../system/paths.ts'
import { decodePath, encodePath, splitUrl } from '../text/url.ts'
import { idOf } from './page/locator.ts'

const MADE = /htmledit-(?:inline|entry|style)-[\w-]+\.(?:js|css)(?=$|\?)/
const ENDINGS_TRIED = ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json']
export const INLINE_STYLE: RegExp = /htmledit-style-[\w-]+\.css(?:$|\?)/
export const STYLESHEET: RegExp = /\.(?:p?css|postcss|s[ac]ss|less|styl(?:us)?)(?:$|\?)/

/** What Vite's module graph must know of a site: modules that are in no file, and paths in the source folder. */
export class SiteModules {
  readonly #sourceFolder: () => string | undefined
  readonly #made = new Map<string, { id: string; code: string }>()

  constructor(sourceFolder: () => string | undefined) {
    this.#sourceFolder = sourceFolder
  }

  /** The id of an inline script. Pages share it, unless it has a relative path, which counts from their folder. */
  inline(code: string, pageFile: string): string {
    const folder = /["'`]\.\.?\//.test(code) ? undefined : this.#sourceFolder()
    return this.#make('inline', code, folder ?? dirname(pageFile))
  }

  /** The id of a style element's text. */
  style(css: string, root: string): string {
    return this.#make('style', css, root)
  }

  /** The id of a module that imports these, and then runs `rest`. */
  entry(specifiers: string[], root: string, rest = ''): string {
    const imports = specifiers.map((each) => `import ${JSON.stringify(each)}\n`)
    return this.#make('entry', imports.join('') + rest, root)
  }

  /** Undefined for a module that was not made here. */
  codeOf(id: string): string | undefined {
    return this.#madeAt(id)?.code
  }

  hooks(): Pick<Plugin, 'resolveId' | 'load' | 'transform'> {
    const modules = this
    return {
      async resolveId(specifier, importer, options) {
        const [path, query] = splitUrl(specifier)
        const made = modules.#madeAt(path)
        if (made) return made.id + (INLINE_STYLE.test(path) ? query : '')
        const isOurs = importer !== undefined && MADE.test(importer)
        const inSource = path.startsWith('/') ? modules.#fileInSource(path) : undefined
        if (!isOurs && !inSource) return null
        const resolve = (id: string) => this.resolve(id, importer, { ...options, skipSelf: true })
        const found = await resolve(inSource ? inSource + query : specifier)
        // A page's script runs for its effects, whatever package.json says of `sideEffects`.
        if (found)
          return isOurs && importer.includes('htmledit-entry-') && !/[?&]url\b/.test(query)
            ? { ...found, moduleSideEffects: true }
            : found
        // An inline script may come from a template, whose paths count from the site's root.
        const fromRoot = path.startsWith('.') ? modules.#fileInSource(path) : undefined
        return fromRoot ? resolve(fromRoot + query) : null
      },
      load: { filter: { id: MADE }, handler: (id) => this.#load(id) },
      // Vite resolves the URLs in CSS without asking plugins.
      transform: {
        filter: { id: { include: STYLESHEET, exclude: /[?&](?:raw|url)\b/ } },
        handler: (css, id) => {
          const code = rewriteCssUrls(css, (url) => {
            const [path, suffix] = splitUrl(url)
            const file = /^\/(?!\/)/.test(path) ? this.#fileInSource(decodePath(path)) : undefined
            return file ? `./${encodePath(pathFrom(dirname(splitUrl(id)[0]), file))}${suffix}` : url
          })
          return code === css ? null : { code, map: null }
        },
      },
    }
  }

  #make(kind: 'inline' | 'entry' | 'style', code: string, folder: string): string {
    const name = `htmledit-${kind}-${hashOf(`${folder}\0${code}`)}.${kind === 'style' ? 'css' : 'js'}`
    const id = idOf(join(folder, name))
    this.#made.set(name, { id, code })
    return id
  }

  #load(id: string) {
    // Vite answers `?url` itself, and then asks for the text.
    if (/[?&]url\b/.test(id)) return null
    const code = this.codeOf(id)
    // Rollup warns of a chunk that is empty.
    return code === '' ? { code: 'export default null', moduleSideEffects: 'no-treeshake' as const } : code
  }

  #madeAt(path: string) {
    return this.#made.get(MADE.exec(path)?.[0] ?? '')
  }

  #fileInSource(path: string): string | undefined {
    const source = this.#sourceFolder()
    const file = source && join(source, path)
    if (!file || !isWithin(source, file)) return undefined
    const stems = extname(file) || path.startsWith('/@') ? [] : [file, join(file, 'index')]
    const candidates = [file, ...stems.flatMap((stem) => ENDINGS_TRIED.map((ending) => stem + ending))]
    const found = candidates.find((each) => statOf(each)?.isFile())
    return found && idOf(found)
  }
}
