import { folderOf } from '../system/paths.ts'
import { encodePath, relativePath } from '../text/url.ts'
import type { ResolvedConfig } from './settings.ts'

const addresses = new WeakMap<ResolvedConfig, string>()

/** What goes before a root-absolute URL where a relative one will not do. It ends in a slash. */
export function rootOf({ base, url }: ResolvedConfig): string {
  return base !== './' ? base : url ? new URL(url).pathname.replace(/\/*$/, '/') : '/'
}

/** How the file at `output` links to a root-absolute URL of this site. */
export function linkFrom(output: string, url: string, config: ResolvedConfig): string {
  return config.base === './'
    ? relativePath(encodePath(folderOf(output)), url.slice(1))
    : config.base + url.slice(1)
}

/** The full address of a root-absolute URL. It needs `url` in the config. */
export function addressOf(url: string, config: ResolvedConfig): string {
  const address = addresses.get(config) ?? homeOf(config)
  addresses.set(config, address)
  return address + url.slice(1)
}

function homeOf(config: ResolvedConfig): string {
  const site = new URL(config.url as string)
  const below = new URL(rootOf(config), site)
  // A base on another host serves the site's files, and is not its address.
  const root = site.pathname === '/' && below.origin === site.origin ? below.pathname : site.pathname
  return site.origin + root.replace(/\/*$/, '/')
}

/** What to call a site that has no title: its folder's name, or for a folder such as docs/, its project's. */
export function nameOfSite({ source }: Pick<ResolvedConfig, 'source'>): string {
  const steps = source.split(/[\\/]/).filter(Boolean)
  return (
    steps.findLast((step) => !/^(?:docs?|documentation|site|src|source|content|book|www)$/i.test(step)) ??
    'Site'
  )
}
