import type { Page, ResolvedConfig, StageContext } from 'htmledit/module'
import type { StartTag } from 'htmledit/tree'
import { addressOf, decodePath } from 'htmledit/url'

/** A page and those of its translations that count and lead back to it, in the config's order. None if it is alone. */
export function versionsOf(
  page: Page,
  context: Pick<StageContext, 'languages' | 'translationsOf'>,
  counts: (other: Page) => boolean,
): Page[] {
  if (!page.localized) return []
  const { languages, translationsOf } = context
  const others = translationsOf(page).filter(
    (other) => counts(other) && translationsOf(other).some(({ path }) => path === page.path),
  )
  if (others.length === 0) return []
  const all = [page, ...others]
  return languages.flatMap(({ code }) => all.filter(({ localized }) => localized?.code === code))
}

export function hreflangOf({ localized }: Page): string {
  return localized?.code.replaceAll('_', '-') ?? ''
}

export function saysNoindex(tag: StartTag): boolean {
  return (
    tag.name === 'meta' &&
    /^robots$/i.test(tag.get('name') ?? '') &&
    /(?:^|[\s,])(?:noindex|none)(?:$|[\s,])/i.test(tag.get('content') ?? '')
  )
}

/** Whether a tag tells search engines not to list its page: by noindex, a redirect, or another canonical address. */
export function pointsAway(tag: StartTag, page: Page, config: ResolvedConfig): boolean {
  if (tag.name === 'meta')
    return (
      saysNoindex(tag) ||
      (/^refresh$/i.test(tag.get('http-equiv') ?? '') && /^\s*0+[\s;,]+\S/.test(tag.get('content') ?? ''))
    )
  const href = tag.name === 'link' && /^canonical$/i.test(tag.get('rel') ?? '') && tag.get('href')
  return !!href && isElsewhere(href, page, config)
}

/** Whether a link in the finished page names another page, and not just another spelling of its address. */
export function isElsewhere(href: string, { url }: Page, config: ResolvedConfig): boolean {
  const own = addressOf(url, config)
  const essenceOf = ({ pathname, host }: URL) =>
    host.replace(/^www\./, '') + decodePath(pathname).replace(/(?:\/index)?(?:\.html?)?\/?$/, '')
  return URL.canParse(href, own) && essenceOf(new URL(href, own)) !== essenceOf(new URL(own))
}
