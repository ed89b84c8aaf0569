import { join, sep } from 'node:path'
import type { ResolvedConfig as ViteConfig } from 'vite'
import { rootOf } from '../../config/public-url.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import type { Page } from '../../source/page.ts'
import { statOf } from '../../system/fingerprint.ts'
import { folderOf, isWithin, pathFrom, realPath } from '../../system/paths.ts'
import { decodePath, isSitePath, isTemplated, resolvePath, splitUrl } from '../../text/url.ts'

export interface Located {
  /** `site` is the source folder; `public` and `root` are Vite's. */
  place: 'site' | 'public' | 'root'
  /** Undefined for a file that a module generated. */
  file: string | undefined
}

/** The endings of the files that Vite turns into scripts and stylesheets. */
export const CODE_FILE: RegExp = /\.(?:[cm]?[jt]sx?|vue|svelte|p?css|postcss|s[ac]ss|less|styl(?:us)?)$/i

/** A file's id in Vite, which has forward slashes on every platform. */
export function idOf(file: string): string {
  return file.replaceAll(sep, '/')
}

/** The URL, less the base, at which Vite serves a file. */
export function viteUrlOf(file: string, { root }: ViteConfig): string {
  return encodeURI(
    isWithin(root, file) ? `/${pathFrom(root, file)}` : `/@fs/${idOf(file).replace(/^\//, '')}`,
  )
}

/** Finds the file behind a URL: in the source folder, then in Vite's publicDir, then in its root. */
export class Locator {
  readonly #snapshot: Snapshot
  readonly #vite: ViteConfig
  readonly #found = new Map<string, Located | undefined>()
  readonly #ids = new Map<string, string>()

  constructor(snapshot: Snapshot, vite: ViteConfig) {
    this.#snapshot = snapshot
    this.#vite = vite
  }

  /** The path from the site's root that a URL in a finished page names. Undefined for another site's. */
  pathOf(url: string, { output }: Pick<Page, 'output'>): string | undefined {
    const prefix = rootOf(this.#snapshot.site.config)
    const local = url.startsWith(prefix) ? `/${url.slice(prefix.length)}` : url
    if (!isSitePath(local) || isTemplated(local)) return undefined
    return resolvePath(folderOf(output), decodePath(splitUrl(local)[0]))
  }

  locate(path: string): Located | undefined {
    if (!this.#found.has(path)) this.#found.set(path, this.#search(path))
    return this.#found.get(path)
  }

  /** A file's id as the bundler knows it, which follows symlinks. */
  moduleIdOf(file: string): string {
    const { command, resolve } = this.#vite
    if (command === 'serve' || resolve.preserveSymlinks) return idOf(file)
    if (!this.#ids.has(file)) this.#ids.set(file, idOf(realPath(file)))
    return this.#ids.get(file) as string
  }

  #search(path: string): Located | undefined {
    const asset = this.#snapshot.assetAt(path)
    if (asset) return { place: 'site', file: asset.value === undefined ? asset.file : undefined }
    const { root, publicDir } = this.#vite
    const { config, index } = this.#snapshot.site
    if (path.endsWith('/') || index.entryForOutput(path)) return undefined
    const isFile = (file: string) => statOf(file)?.isFile()
    const leavesSite = path.startsWith('../')
    if (publicDir && !leavesSite && isFile(join(publicDir, path)))
      return { place: 'public', file: join(publicDir, path) }

    // Only what is bundled can be reached by a relative path that leads out of the source folder.
    if (leavesSite && !CODE_FILE.test(path)) return undefined
    const file = join(leavesSite ? config.source : root, path)
    // What the index leaves out of these, such as a draft, is not to be published by another way.
    const isWithheld = [config.source, config.templates, config.out].some((folder) => isWithin(folder, file))
    const isHidden = /(?:^|\/)\./.test(pathFrom(root, file))
    if (isHidden || (isWithheld && !path.startsWith('node_modules/')) || !isFile(file)) return undefined
    return { place: 'root', file }
  }
}
