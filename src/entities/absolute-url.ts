import { addressOf } from '../config/public-url.ts'
import { formatOf, type Origin } from '../markup/origin.ts'
import { decodePath, encodePath, isSitePath, resolvePath, splitUrl } from '../text/url.ts'
import type { Host } from './host.ts'

/** The full address of a URL that was written in `origin`. Undefined when that takes the config's `url`, and there is none. */
export function absoluteUrl(typed: string, origin: Origin | undefined, host: Host): string | undefined {
  const { config, page } = host
  const url = typed.trim()
  if (URL.canParse(url) || !url) return url
  if (!config.url) return undefined
  if (!isSitePath(url) || /^[?#]/.test(url)) {
    const base = addressOf(page.url, config)
    return URL.canParse(url, base) ? new URL(url, base).href : url
  }
  const [written, suffix] = splitUrl(url)
  const path = decodePath(resolvePath(encodePath(origin?.folder ?? ''), written))
  const ofSource = formatOf(path) ? host.urlOf(path) : undefined
  return new URL(addressOf(ofSource ?? encodePath(`/${path}`), config) + suffix).href
}
