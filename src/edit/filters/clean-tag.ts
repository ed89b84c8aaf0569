import type { Attribute, StartTag } from '../../markup/start-tag.ts'
import { escapeAttribute } from '../../text/escape.ts'

const PRESENTATIONAL = new Set(
  `align alink background bgcolor border bordercolor cellpadding cellspacing class clear color face hspace link
  noshade nowrap style text valign vlink vspace aria-level`.split(/\s+/),
)
const HAS_OWN_SIZE = new Set('canvas embed iframe img object source video'.split(' '))
/** Office's prefixes, and the numbered ones that it makes up. Others, such as `esi:`, are the author's. */
export const OFFICE_TAG: RegExp = /^(?:[abmopvwx]|mso|[a-z]+\d+[a-z]*):/
const GOOGLE_REDIRECT = /^https:\/\/www\.google\.com\/url\?/

/** The elements that say what an inline style says, and the styles that mean them. */
const STYLES: [name: string, style: RegExp][] = [
  ['strong', /(?:^|;)\s*font-weight\s*:\s*(?:bold|[6-9]00)/i],
  ['em', /(?:^|;)\s*font-style\s*:\s*(?:italic|oblique)/i],
  ['s', /(?:^|;)\s*text-decoration(?:-line)?\s*:[^;]*line-through/i],
  ['sup', /(?:^|;)\s*vertical-align\s*:\s*super/i],
  ['sub', /(?:^|;)\s*vertical-align\s*:\s*sub/i],
]

export function elementsForStyle(tag: StartTag): string[] {
  const style = tag.get('style') ?? ''
  return STYLES.filter(([, pattern]) => pattern.test(style)).map(([name]) => name)
}

/** Whether a tag says nothing once its style is gone. Google Docs wraps every paste in a `<b>` that is not bold. */
export function isOnlyStyle(tag: StartTag): boolean {
  const { name } = tag
  const style = tag.get('style') ?? ''
  if (name === 'b' || name === 'strong') return /(?:^|;)\s*font-weight\s*:\s*(?:normal|[1-4]00)/i.test(style)
  if (name === 'i' || name === 'em') return /(?:^|;)\s*font-style\s*:\s*normal/i.test(style)
  if (name === 'a') return /^(?:_GoBack|_Hlk\d+|OLE_LINK\d+)$/.test(tag.get('name') ?? '')
  if (name === 'span') return tag.attributes.every((each) => each.name === 'lang' || isClutter(tag, each))
  return /^(?:font|basefont|big|blink|nobr|google-sheets-html-origin)$/.test(name) || OFFICE_TAG.test(name)
}

/** The tag without its presentational attributes. The others keep their spelling. */
export function cleanTag(tag: StartTag): string {
  let done = tag.name.length + 1
  let cleaned = tag.value.slice(0, done)
  for (const attribute of tag.attributes) {
    const end = attribute.end + (attribute.quote?.length ?? 0)
    const target = attribute.name === 'href' ? redirectTarget(tag.read(attribute)) : undefined
    if (target) cleaned += ` href="${escapeAttribute(target)}"`
    else if (!isClutter(tag, attribute)) cleaned += tag.value.slice(done, end)
    done = end
  }
  const close = tag.value.slice(done)
  // After an unquoted value, a slash would become part of it.
  return cleaned + (close === '/>' && cleaned !== tag.value.slice(0, done) ? ' />' : close)
}

function isClutter(tag: StartTag, attribute: Attribute): boolean {
  const { name } = attribute
  const value = tag.read(attribute)
  if (name === 'class' && /^language-\S+$/.test(value)) return false
  if (name === 'width' || name === 'height') return !HAS_OWN_SIZE.has(tag.name)
  if (name === 'id') return value.startsWith('docs-internal-guid')
  if (name === 'dir') return value === 'ltr'
  if (name === 'role') return value === 'presentation' && tag.name === 'p'
  return PRESENTATIONAL.has(name) || /^(?:xmlns:|[ovwx]:|data-(?:sheets|ccp|contrast))/.test(name)
}

function redirectTarget(href: string): string | undefined {
  const target = GOOGLE_REDIRECT.test(href)
    ? new URLSearchParams(href.replace(GOOGLE_REDIRECT, '')).get('q')
    : null
  return target && /^https?:\/\//.test(target) ? target : undefined
}
