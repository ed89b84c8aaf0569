import { isUtf8 } from 'node:buffer'
import rehypeExternalLinks from 'rehype-external-links'
import { describe, expect, test } from 'vitest'
import { buildSite, snapshot } from '../site.ts'
import { corpus } from './corpora.ts'

const idle = () => () => {}
const copies = () => (tree) => structuredClone(tree)
const LINK = /<a\s(?:"[^"]*"|'[^']*'|[^>])*>/gi
const REL = / rel="[^"]*"/i

// A page in another encoding is written as UTF-8 once anything in it has changed.
const isRecoded = (bytes) => !isUtf8(Buffer.from(bytes, 'latin1')) || /charset=(?!["']?utf-8)/i.test(bytes)
const withoutEncoding = (bytes) => bytes.replace(/<meta charset="utf-8">|charset=[\w-]+|[\x80-\xff]/gi, '')

describe.each(['html-libwww', 'html-luajit', 'html-sb-admin', 'ssi-apache'])('%s', (name) => {
  async function outputWith(rehype) {
    const site = await buildSite({}, { source: corpus(name), checkLinks: false, rehype })
    expect(site.codes).not.toContain('lost-markup')
    return snapshot(site.path('_site'))
  }
  let built: ReturnType<typeof outputWith> | undefined
  const plain = () => (built ??= outputWith(undefined))

  test.each(['document', 'content'])('comes out byte for byte under idle %s plugins', async (kind) => {
    const before = await plain()
    const after = await outputWith({ [kind]: [idle, copies] })
    expect(Object.keys(after)).toEqual(Object.keys(before))
    expect(Object.keys(before).filter((path) => after[path] !== before[path])).toEqual([])
  })

  test.each(['document', 'content'])('gains only a rel from rehype-external-links in %s', async (kind) => {
    const before = await plain()
    const after = await outputWith({ [kind]: [rehypeExternalLinks] })
    const changed = Object.keys(before).filter((path) => after[path] !== before[path])
    const withoutRel = (html) =>
      html.replace(LINK, (tag) =>
        /href\s*=\s*["']?(?:https?:)?\/\//i.test(tag) ? tag.replace(REL, '') : tag,
      )
    expect(changed.length).toBeGreaterThan(0)
    for (const path of changed) {
      const [now, then] = [after, before].map((output) => withoutRel(output[path]))
      if (isRecoded(before[path])) expect(withoutEncoding(now), path).toBe(withoutEncoding(then))
      else expect(now, path).toBe(then)
    }
  })
})
