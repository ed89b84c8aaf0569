import fs from 'node:fs'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { matter, project, snapshot } from '../site.ts'
import { grain } from '../stages/pictures.ts'

const paths = [
  'site/index.md',
  'site/blog/a.md',
  'site/blog/b.html',
  'site/blog/1990-05-05-c.md',
  'site/blog/a.txt',
  'site/x.png',
  'templates/footer.html',
  'templates/card.md',
  'templates/tag.html',
]
const matters = [
  '',
  'title: One',
  'title: Two',
  'date: 1991-01-01\ntags: [x]',
  'draft: true',
  'aliases: [old]',
  'paginate: { from: blog, size: 1 }',
  'keywords: k',
]
const bodies = [
  'aaa',
  'bbb',
  '# Head',
  '&date;',
  '&pages(blog);',
  '&pages;&pager;',
  '&tags;',
  '&toc;',
  '[l](/blog/a.md#head)',
  '![](/x.png)',
  '&page.next.title(default=none);',
  '&nope;',
  '&include(/x.png, default="");',
  '&item.summary(default="");',
]
const content = fc
  .tuple(fc.constantFrom(...matters), fc.array(fc.constantFrom(...bodies), { maxLength: 3 }))
  .map(([matter, body]) => `---\n${matter}\n---\n${body.join('\n\n')}`)
const path = fc.constantFrom(...paths)
const edit = fc.oneof(
  { weight: 5, arbitrary: fc.record({ kind: fc.constant('write'), path, content }) },
  fc.record({ kind: fc.constantFrom('delete', 'same size', 'next day'), path }),
  fc.record({ kind: fc.constant('rename'), path, to: path }),
)

test('after any edits, an incremental build equals a clean one', async () => {
  const options = { url: 'https://example.com/', urls: 'pretty' }
  const property = fc.asyncProperty(fc.array(edit, { minLength: 12, maxLength: 20 }), async (edits) => {
    const site = project({
      'site/list.md': '&pages(blog, template=row);',
      'templates/row.html': '&item.title;: &item.summary;',
    })
    for (const { kind, path, content, to } of edits) {
      const old = fs.existsSync(site.path(path)) ? site.text(path) : undefined
      if (kind === 'write') site.write({ [path]: content })
      else if (kind === 'next day')
        vi.stubEnv('SOURCE_DATE_EPOCH', String(Number(process.env.SOURCE_DATE_EPOCH) + 86_400))
      else if (old !== undefined && kind === 'same size') {
        const { mtime } = fs.statSync(site.path(path))
        site.write({
          [path]: old.replace(
            /aaa|bbb|One|Two/g,
            (word) => ({ aaa: 'bbb', bbb: 'aaa', One: 'Two', Two: 'One' })[word],
          ),
        })
        fs.utimesSync(site.path(path), mtime, mtime)
      } else if (old !== undefined) site.write({ [path]: null }).write(kind === 'rename' ? { [to]: old } : {})

      const incremental = await site.build(options)
      const clean = await site.build({ ...options, out: 'clean', force: true })
      expect(incremental.messages).toEqual(clean.messages)
      // A page that fails keeps its old output, which a clean build has not got.
      if (clean.ok) expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('clean')))
      site.write({ clean: null })
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 20 })
})

const links = (ending) =>
  Array.from(
    { length: 18 },
    (_, index) =>
      `<li><a href="${['a', 'guide/b', 'guide/'][index % 3]}${index % 3 < 2 ? ending : ''}">x</a></li>`,
  )

const everything = {
  url: 'https://example.com/',
  urls: 'pretty',
  languages: { en: {}, fr: {} },
  markdown: { math: true, wikilinks: true, containers: true },
  highlight: { engine: 'fast' },
  defaults: { guide: { kind: 'guide' } },
  feed: { from: 'guide' },
  images: { widths: [8] },
  keepEncoding: true,
  ssi: true,
}

test('with every feature on, an incremental build equals a clean one after any edits', async () => {
  /** What each file may become. Null removes it. */
  const versions = {
    'templates/layout.html': [
      '<!doctype html><head>&seo;</head>&languages;&menu;&side;&content;&menu.next.title(default="");',
      '<!doctype html><title>&page.title;</title>&breadcrumbs;&if(page.kind is guide);G&/if;&content;&side;',
    ],
    'templates/side.html': [
      '',
      ...['.md', ''].map((ending) => `<p>Side</p><nav><ul>${links(ending).join('')}</ul></nav>`),
    ],
    'site/README.md': [
      '# Home\n\n&pages(guide, where="item.top");&item.excerpt;&else;None&/pages;',
      '[[b]] [[Bee]]',
      null,
    ],
    'site/index.md': [null, '# Index &data.shop.0.name(default=none);'],
    'site/a.md': [
      '# A\n\n```js\nlet a\n```\n\n$x^2$',
      matter('order: 9\nimage: p.png', '```css\na{}\n```\n\n![p](p.png)'),
      null,
    ],
    'site/a.fr.md': ['# Un', matter('draft: true'), matter('translationKey: b'), null],
    'site/guide/index.md': ['# Guide', matter('draft: true'), null],
    'site/guide/b.md': [
      matter('top: true\ndate: 1990-01-01', 'One'),
      matter('aliases: [Bee]\npermalink: /bee/', '::: tip\nTwo\n:::'),
      null,
    ],
    'site/guide/_category_.json': ['{ "label": "One" }', '{ "label": "Two" }', null],
    'site/SUMMARY.md': [null, '- [B](guide/b.md)\n- [A](a.md)', '- [A](a.md)'],
    'site/item.md': [matter('each: data.shop\npermalink: /shop/:name/', '&page.price;'), null],
    'data/shop.csv': ['name,price\ntea,1\n', 'name,price\ntea,2\nrye,3\n'],
    'site/old.shtml': ['<!--#include virtual="/part.html" --><!--#fsize file="part.html" -->', null],
    'site/part.html': ['<p>One', Buffer.from('<p>Caf\xE9 <a href="/a.md">a</a>', 'latin1'), null],
    'site/p.png': [await grain(16, 16).png().toBuffer(), await grain(24, 12).png().toBuffer(), null],
  }
  const edit = fc.constantFrom(
    ...Object.entries(versions).flatMap(([path, all]) => all.map((text) => [path, text])),
  )
  let compared = 0
  const property = fc.asyncProperty(fc.array(edit, { minLength: 14, maxLength: 14 }), async (edits) => {
    const site = project(Object.fromEntries(Object.entries(versions).map(([path, [first]]) => [path, first])))
    await site.build(everything)
    for (const [path, text] of edits) {
      const incremental = await site.write({ [path]: text }).build(everything)
      const clean = await site.build({ ...everything, out: 'clean', force: true })
      expect(incremental.messages).toEqual(clean.messages)
      if (clean.ok) expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('clean')))
      compared += Number(clean.ok)
      site.write({ clean: null })
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 3, endOnFailure: true })
  expect(compared).toBeGreaterThan(30)
})
