import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import type { ViteDevServer } from 'vite'
import { breathe } from '../../preview/breathe.ts'
import type { Entry } from '../../site/entries.ts'
import { statOf } from '../../system/fingerprint.ts'
import { pathFrom } from '../../system/paths.ts'
import { CODE_FILE, idOf } from '../page/locator.ts'
import type { PageCode } from '../page/page-code.ts'
import type { SiteModules } from '../site-modules.ts'

const RELATIVE_IMPORT = /(\b(?:from|import)\s*\(?\s*["'])(\.\.?\/)/g
const BRINGS_MARKUP = /&(?:include\([^)]*\)|[\w-]+(?=[;(]))|<!--#[^>]*>/g

/**
 * Shows the site's scripts to Vite's search for dependencies. That reads only files, so it is given one, which
 * is filled in when it asks: with a warm cache it never does.
 */
export class DependencyScan {
  readonly file: string
  readonly #modules: SiteModules

  constructor({ config, environments }: ViteDevServer, folders: string[], modules: SiteModules) {
    this.file = idOf(join(config.cacheDir, 'htmledit-scripts.html'))
    this.#modules = modules
    const { optimizeDeps, build, input } = environments.client.config
    // As in plain Vite, entries that the user names stand for all the pages.
    if (optimizeDeps.entries || optimizeDeps.noDiscovery) return
    mkdirSync(config.cacheDir, { recursive: true })
    writeFileSync(this.file, '', { flag: 'a' })
    const given = input ?? build.rollupOptions.input
    const globOf = (file: string) =>
      pathFrom(config.root, resolve(config.root, file)).replace(/[()[\]{}*?!+@|]/g, '\\$&')
    // A source or a template is not yet the HTML that Vite expects.
    const passed = ['**/__tests__', '**/coverage', ...folders.map(globOf).filter(Boolean)]
    const usual = given
      ? (typeof given === 'string' ? [given] : Object.values(given)).map(globOf)
      : ['**/*.html', ...passed.map((folder) => `!${folder}/**`)]
    optimizeDeps.entries = [...usual, globOf(this.file)]
  }

  /** Renders one page of each kind, since rendering them all would hold up a large site. */
  async fill(entries: Entry[], codeOf: (entry: Entry) => Promise<PageCode[]>): Promise<void> {
    const kinds = new Set<string>()
    const ids = new Set<string>()
    for (const entry of entries) {
      await breathe()
      const kind = entry.isBroken ? undefined : kindOf(entry)
      if (kind === undefined || kinds.has(kind)) continue
      kinds.add(kind)
      for (const use of await codeOf(entry))
        if (use.kind === 'script') ids.add(use.specifier ?? (use.id as string))
    }
    // Vite does not follow an import that is already the file's whole path.
    const near = (path: string) => `./${pathFrom(dirname(this.file), path)}`
    const scripts = Array.from(ids, (id) => {
      const inline = this.#modules
        .codeOf(id)
        ?.replace(RELATIVE_IMPORT, (_all, before, path) => `${before}${near(dirname(id))}/${path}`)
      const code = inline ?? `import ${JSON.stringify(isAbsolute(id) && statOf(id) ? near(id) : id)}`
      return `<script type="module">${code}</script>\n`
    })
    writeFileSync(this.file, scripts.join(''))
  }
}

/** The same for pages that are likely to load the same scripts. */
function kindOf({ page, file, value }: Entry): string {
  const text = value ?? (statOf(file) ? readFileSync(file, 'latin1') : '')
  if (/<script/i.test(text)) return page.path
  const data = Object.entries(page.data).map(([key, held]) =>
    key === 'layout' || typeof held === 'boolean' || [held].flat().some(isCodePath) ? [key, held] : key,
  )
  return JSON.stringify([data, [...new Set(text.match(BRINGS_MARKUP))].sort()])
}

function isCodePath(value: unknown): boolean {
  return typeof value === 'string' && CODE_FILE.test(value)
}
