import type { Node, StartTag } from 'htmledit/tree'

const NAMES = new Set(['div', 'details', 'code', 'math', 'dl'])
const MAY_BE_STYLED = /markdown-alert|htmledit-|language-m|^<math|^<dl/

const hasClass = (tag: StartTag, name: string) => tag.get('class')?.split(' ').includes(name)

/** Not typed as HTML, and no plugin's. */
const isOwn = ({ origin, value }: StartTag) => origin.dialect?.alerts === true && !origin.text.includes(value)

const STYLES: [isUsedBy: (tag: StartTag) => unknown, css: string][] = [
  [
    (tag) => hasClass(tag, 'markdown-alert') && isOwn(tag),
    `.markdown-alert{--tone:light-dark(#0b5cc4,#7db4ff);margin:1rem 0;padding:.6rem 1rem;border-inline-start:4px solid var(--tone);background:color-mix(in srgb,var(--tone) 7%,transparent)}
.markdown-alert-tip{--tone:light-dark(#17702f,#5fd07a)}.markdown-alert-important{--tone:light-dark(#7443cc,#c3a1ff)}.markdown-alert-warning{--tone:light-dark(#855800,#e3b341)}.markdown-alert-caution{--tone:light-dark(#c01c28,#ff8f88)}
.markdown-alert>*{margin-block:.4rem}.markdown-alert-title{color:var(--tone);font-weight:600}summary{cursor:pointer}`,
  ],
  [
    (tag) => tag.get('data-htmledit-title'),
    `figure.code{margin:1rem 0}.code figcaption{padding:.4rem 1rem;border:1px solid var(--line);border-bottom:0;border-radius:8px 8px 0 0;font-size:.875em}.code pre{margin:0;border-radius:0 0 8px 8px}`,
  ],
  [
    (tag) => tag.get('data-htmledit-lines'),
    'code:has(.marked){display:inline-block;min-width:100%}.line.marked{display:inline-block;width:100%;margin-inline:-1rem;padding-inline:1rem;background:color-mix(in srgb,var(--link) 16%,transparent)}.marked:empty::after{content:" "}',
  ],
  [
    (tag) => tag.origin.dialect?.math === true && (tag.name === 'math' || hasClass(tag, 'language-math')),
    'math[display=block]{margin:1rem 0;padding-block:.2em;overflow:auto hidden}',
  ],
  [
    (tag) => tag.name === 'dl' && tag.origin.dialect?.definitions === true,
    'dt{margin-top:.8em;font-weight:600}dd{margin-inline-start:1.5rem}',
  ],
  [
    (tag) => tag.origin.dialect?.diagrams === true && hasClass(tag, 'language-mermaid'),
    'pre.mermaid:has(svg){border:0;background:none;text-align:center}',
  ],
]

/** The rules for what a page's Markdown has, so that other pages carry none of them. */
export function markdownStyles(nodes: readonly Node[]): string {
  const tags = nodes.filter(
    (node): node is StartTag =>
      node.type === 'startTag' &&
      NAMES.has(node.name) &&
      node.origin.format === 'markdown' &&
      MAY_BE_STYLED.test(node.value),
  )
  if (tags.length === 0) return ''
  return STYLES.map(([isUsedBy, css]) => (tags.some(isUsedBy) ? `\n${css}` : '')).join('')
}
