import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import type { Node } from '../../markup/tree.ts'
import { resolverFor } from '../../markup/urls/resolver.ts'
import { type Message, note, placeAt } from '../../messages/message.ts'
import type { PageHost } from '../page-host.ts'

/** A browser reads a script or stylesheet in the encoding of its page, which has here become UTF-8. */
export function misreadCode(nodes: Node[], encoding: string, host: PageHost): Message[] {
  const resolve = resolverFor(nodes, host)
  return nodes.flatMap((tag) => {
    if (tag.type !== 'startTag' || tag.get('charset') !== undefined) return []
    const isStyle = tag.name === 'link' && /stylesheet/i.test(tag.get('rel') ?? '')
    const url = isStyle
      ? tag.get('href')
      : tag.name === 'script' && tag.get('type') !== 'module' && tag.get('src')
    const [path] = (url && resolve(url)) || []
    const asset = path && host.hasSource(path) ? host.site.index.assetAt(path) : undefined
    if (!asset || !host.exists(asset.file) || !host.site.facts.get(host.record('hash', asset.file))) return []
    const bytes = readFileSync(asset.file)
    if (isUtf8(bytes) || /^(?:@charset "|\xFF\xFE|\xFE\xFF)/.test(bytes.toString('latin1', 0, 10))) return []
    const message = `${asset.source} is not UTF-8, and a browser will misread it, since this page turns from ${encoding} to UTF-8.`
    return note(
      'encoding-mismatch',
      message,
      'Set `keepEncoding: true`, or save that file as UTF-8.',
      placeAt(tag),
    )
  })
}
