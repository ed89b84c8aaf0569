import { encodingNamed } from '../system/encodings.ts'
import { NO_ORIGIN, type Origin } from './origin.ts'
import type { StartTag } from './start-tag.ts'
import { headEnd, headStart } from './structure.ts'
import { tokenize } from './tokenize.ts'
import { isStartOf, type Node } from './tree.ts'

const IN_CONTENT = /(charset\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s;"'][^\s;]*))/i
const IN_XML = /^(<\?xml\s[^>]*?encoding\s*=\s*["'])([^"']+)/
const MAY_BE_LEGACY = /(?:charset|encoding)\s*=\s*(?!["'\s]*utf-?8\b)/i
const PRESCAN_BYTES = 1024

/** The encoding label that a meta tag or an XML declaration gives. */
export function labelOf(node: Node): string | undefined {
  if (node.type === 'verbatim') return IN_XML.exec(node.value)?.[2]
  if (!isStartOf(node, 'meta')) return undefined
  const charset = node.get('charset')
  if (charset !== undefined || node.get('http-equiv')?.toLowerCase() !== 'content-type') return charset
  const [, , double, single, bare] = IN_CONTENT.exec(node.get('content') ?? '') ?? []
  return double ?? single ?? bare
}

/** Whether a declaration other than UTF-8 is worth looking for. */
export function mayDeclareLegacy(html: string): boolean {
  return MAY_BE_LEGACY.test(html)
}

/** The encoding that a page declares, by a browser's rules. `html` is its bytes read as Latin-1. */
export function declaredEncoding(html: string): string | undefined {
  // A browser first skims the start of the file, and at that point knows nothing of scripts and styles.
  const skimmed = html
    .slice(0, PRESCAN_BYTES)
    .replace(/<(?:script|style|title|textarea|noframes|xmp)/gi, '<x')
  return firstDeclared(tokenize(skimmed, NO_ORIGIN)) ?? firstDeclared(tokenize(html, NO_ORIGIN))
}

function firstDeclared(nodes: Node[]): string | undefined {
  const declarations = [...nodes.filter((node) => node.type === 'startTag'), ...nodes.slice(0, 1)]
  for (const node of declarations) {
    const label = labelOf(node)
    const name = label ? encodingNamed(label) : undefined
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if (name) return name.startsWith('utf-16') ? 'utf-8' : name === 'x-user-defined' ? 'windows-1252' : name
  }
  return undefined
}

/** Where a new tag goes in the head: after the charset, which must come early. -1 in a fragment. */
export function afterCharset(nodes: readonly Node[]): number {
  const first = nodes.findIndex((node) => node.type === 'startTag' && labelOf(node) !== undefined)
  const charset = first < headEnd(nodes.slice(0, first + 1)) ? first : -1
  return charset >= 0 ? charset + 1 : headStart(nodes)
}

/** Makes every declaration say UTF-8, and gives one to a document that needs it. True if it changed any. */
export function declareUtf8(nodes: Node[], origin: Origin, needsOne: () => boolean): boolean {
  let hasMeta = false
  let hasChanged = false
  for (const node of nodes) {
    const label = node.type === 'verbatim' || node.type === 'startTag' ? labelOf(node) : undefined
    if (label === undefined) continue
    hasMeta ||= node.type === 'startTag'
    if (/^\s*utf-?8\s*$/i.test(label)) continue
    hasChanged = true
    if (node.type === 'verbatim') node.value = node.value.replace(IN_XML, '$1utf-8')
    else correctMeta(node as StartTag)
  }
  const at = !hasMeta && needsOne() ? headStart(nodes) : -1
  if (at < 0) return hasChanged
  const isXml = nodes[0]?.value.startsWith('<?xml')
  nodes.splice(at, 0, ...tokenize(`<meta charset="utf-8"${isXml ? ' /' : ''}>`, origin))
  return true
}

function correctMeta(meta: StartTag): void {
  if (meta.get('charset') !== undefined) meta.set('charset', 'utf-8')
  else meta.set('content', (meta.get('content') ?? '').replace(IN_CONTENT, '$1utf-8'))
}
