import type { Rollup, ResolvedConfig as ViteConfig } from 'vite'
import { isEndOf, isStartOf, type Node } from '../../markup/tree.ts'
import { edited, insertion, isModuleScript, nodesOf, offsetOf } from '../../preview/inject.ts'

/** The element for Vite's `build.chunkImportMap`, or nothing. */
export function chunkImportMapOf({ build }: ViteConfig, bundle: Rollup.OutputBundle | undefined): string {
  if (!build.chunkImportMap) return ''
  const option = build.rolldownOptions?.experimental?.chunkImportMap
  const map = bundle?.[(typeof option === 'object' && option.fileName) || 'importmap.json']
  if (map?.type !== 'asset') return ''
  return `<script type="importmap">${Buffer.from(map.source).toString().replaceAll('<', '\\u003c')}</script>`
}

/** A map has no effect on the modules before it, so Vite moves it up. `added` is one more. */
export function withImportMapsFirst(html: string, added: string): string {
  if (!added && !html.includes('importmap')) return html
  const nodes = nodesOf(html)
  const first = nodes.findIndex(loadsModule)
  if (first < 0) return html
  const late = nodes.flatMap((node, index) => {
    if (index < first || !isStartOf(node, 'script') || node.get('type') !== 'importmap') return []
    const closing = [index + 1, index + 2].find((at) => isEndOf(nodes[at], 'script'))
    return closing ? { start: node.offset, end: offsetOf(nodes, closing + 1), text: '' } : []
  })
  const maps = late.map(({ start, end }) => html.slice(start, end)).join('')
  return edited(html, [insertion(offsetOf(nodes, first), maps + added), ...late])
}

function loadsModule(node: Node): boolean {
  return isModuleScript(node) || (isStartOf(node, 'link') && node.get('rel') === 'modulepreload')
}
