import { encodingNamed } from '../system/encodings.ts'
import { NO_ORIGIN, type Origin } from './origin.ts'
import { isSelfClosing } from './raw-text.ts'
import type { StartTag } from './start-tag.ts'
import { headEnd, headStart } from './structure.ts'
import { tokenize } from './tokenize.ts'
import { CODE_ELEMENTS, isBlank, isStartOf, type Node } from './tree.ts'

const IN_CONTENT = /(charset\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s;"'][^\s;]*))/i
const IN_XML = /^(<\?xml\s[^>]*?encoding\s*=\s*["'])([^"']+)/
const MAY_BE_LEGACY = /(?:charset|encoding)\s*=\s*(?!["'\s]*utf-?8["'\s>])/i
const PRESCAN_BYTES = 1024
/** A meta tag in one of these is shown or kept for later, and is not about the page. */
const QUOTING = new Set([...CODE_ELEMENTS, 'template', 'svg', 'math'])
const HTML_ROOT = /^(?:html|head|body|title|meta)$/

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

/** The encoding that a browser takes a label in a page to mean. */
export function encodingMeantBy(label: string): string | undefined {
  const name = encodingNamed(label)
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return name?.startsWith('utf-16') ? 'utf-8' : name === 'x-user-defined' ? 'windows-1252' : name
}

/** The encoding that a browser finds in a page, even in a quoted tag. `html` is its bytes read as Latin-1. */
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
    const name = label ? encodingMeantBy(label) : undefined
    if (name) return name
  }
  return undefined
}

/** The XML declaration, which is one only at the start. */
export function xmlDeclarationOf(nodes: readonly Node[]): Node | undefined {
  const first = nodes.find((node) => !isBlank(node))
  return first?.type === 'verbatim' && /^<\?xml\s/.test(first.value) ? first : undefined
}

/** The meta tags that are meant to declare the page's encoding, in order. */
export function* charsetTagsOf(nodes: readonly Node[]): Generator<StartTag, undefined> {
  const root = xmlDeclarationOf(nodes) && nodes.find((node) => node.type === 'startTag')
  if (root && !HTML_ROOT.test(root.name)) return
  let depth = 0
  for (const node of nodes) {
    if (node.type === 'endTag' && QUOTING.has(node.name)) depth = Math.max(0, depth - 1)
    if (node.type !== 'startTag') continue
    if (QUOTING.has(node.name) && !isSelfClosing(node)) depth++
    else if (depth === 0 && labelOf(node) !== undefined) yield node
  }
}

/** Where a new tag goes in the head: after the charset, which must come early. -1 in a fragment. */
export function afterCharset(nodes: readonly Node[]): number {
  const first = nodes.findIndex((node) => node.type === 'startTag' && labelOf(node) !== undefined)
  const charset = first < headEnd(nodes.slice(0, first + 1)) ? first : -1
  return charset >= 0 ? charset + 1 : headStart(nodes)
}

/** Makes the XML declaration say UTF-8. True if it changed. */
export function declareUtf8InXml(nodes: readonly Node[]): boolean {
  const declaration = xmlDeclarationOf(nodes)
  if (declaration?.type !== 'verbatim' || !isOtherThanUtf8(declaration)) return false
  declaration.value = declaration.value.replace(IN_XML, '$1utf-8')
  return true
}

/** Makes an HTML page's declarations say UTF-8, and gives one to a document that needs it. True if it changed any. */
export function declareUtf8(nodes: Node[], origin: Origin, needsOne: () => boolean): boolean {
  const hasChanged = declareUtf8InXml(nodes)
  const tags = charsetTagsOf(nodes)
  const first = tags.next().value
  if (first) {
    if (!isOtherThanUtf8(first)) return hasChanged
    // A browser heeds only the first, but a head that said one thing twice should not come to say two things.
    const head = new Set(nodes.slice(0, headEnd(nodes)))
    for (const tag of [first, ...tags])
      if ((tag === first || head.has(tag)) && isOtherThanUtf8(tag)) correctMeta(tag)
    return true
  }
  const at = needsOne() ? headStart(nodes) : -1
  if (at < 0) return hasChanged
  nodes.splice(at, 0, ...tokenize(`<meta charset="utf-8"${xmlDeclarationOf(nodes) ? ' /' : ''}>`, origin))
  return true
}

function isOtherThanUtf8(declaration: Node): boolean {
  return !/^\s*utf-?8\s*$/i.test(labelOf(declaration) ?? 'utf-8')
}

function correctMeta(meta: StartTag): void {
  if (meta.get('charset') !== undefined) meta.set('charset', 'utf-8')
  else meta.set('content', (meta.get('content') ?? '').replace(IN_CONTENT, '$1utf-8'))
}
