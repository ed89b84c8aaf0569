import fs from 'node:fs'
import { createRequire } from 'node:module'
import { crc32 } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { buildSite, matter, project, said, snapshot } from '../site.ts'
import { patiently, serve, viteBuild, viteDev, vites } from '../vite/servers.ts'
import { grain, imagesIn, isCopy, offeredIn, photo } from './pictures.ts'

// The very copy that htmledit loads.
const require = createRequire(import.meta.url)
const sharp = require('sharp')
const images = { widths: [100, 200] }
const jpeg = await photo()
const bare = { 'templates/layout.html': '&content;' }
const tags = (...names) => names.map((name) => `<img src="${name}">`).join('\n')

/** Counts the calls of one of sharp's methods. Only a copy is made by `toFormat`. */
function spyOn(method) {
  const spy = vi.spyOn(sharp.prototype, method)
  onTestFinished(() => spy.mockRestore())
  return () => spy.mock.calls.splice(0).length
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data])
  const whole = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)])
  whole.writeUInt32BE(data.length)
  whole.writeUInt32BE(crc32(body), whole.length - 4)
  return whole
}

test('a picture gets its size and copies, and what its author wrote is kept', async () => {
  const untouched = [
    '<img src="a.jpg" data-original>',
    '<img src="a.jpg" data-src="a.jpg">',
    '<picture><source srcset="a.jpg"><img src="a.jpg"></picture>',
    '<img src="https://example.com/a.jpg"><img src="//example.com/a.jpg"><img src="data:image/png;base64,AA"><img>',
  ].join('')
  const site = await buildSite(
    {
      ...bare,
      'site/a.jpg': jpeg,
      'site/index.html': `<IMG SRC=a.jpg alt='x' /><img src="a.jpg" width="150"><img src="a.jpg" height="50" loading="eager">
        <img src="a.jpg" width="9" height="9" sizes="5em"><img src="a.jpg" srcset="a.jpg 2x"><img src="a.jpg" width="50%">
        <img src="a.jpg" style="width: 5em">${untouched}`,
    },
    { images },
  )
  const srcset = 'a.100.webp 100w, a.200.webp 200w'
  const upTo = (width) => `(max-width: ${width}px) 100vw, ${width}px`
  const lazy = { src: 'a.jpg', loading: 'lazy', srcset }
  expect(site.messages).toEqual([])
  expect(imagesIn(site.read('index.html')).slice(0, 7)).toEqual([
    { src: 'a.jpg', width: '300', height: '200', srcset, sizes: upTo(300) },
    { ...lazy, width: '150', height: '100', sizes: upTo(150) },
    { ...lazy, width: '75', height: '50', loading: 'eager', sizes: upTo(75) },
    { ...lazy, width: '9', height: '9', sizes: '5em' },
    { ...lazy, width: '300', height: '200', srcset: 'a.jpg 2x' },
    { ...lazy, width: '50%', sizes: upTo(300) },
    { ...lazy, sizes: upTo(300) },
  ])
  expect(site.read('index.html')).toMatch(/^<IMG SRC=a.jpg alt='x' width=/)
  expect(site.read('index.html')).toContain(untouched)
  expect(site.bytes('a.jpg')).toEqual(jpeg)
  expect(site.files().filter(isCopy)).toHaveLength(2)
})

test('AVIF with a fallback needs a picture element, and alone does not', async () => {
  const site = project({ ...bare, 'site/a.jpg': jpeg, 'site/index.md': '![](a.jpg)' })
  await site.build({ images: { widths: [50], formats: ['webp', 'avif'], sizes: '40vw' } })
  expect(site.read('index.html')).toMatch(
    /<picture><source type="image\/avif" srcset="\S+avif 50w" sizes="40vw"><img .*webp 50w" sizes="40vw"><\/picture>/,
  )
  expect((await sharp(site.bytes(offeredIn(site.read('index.html'))[0])).metadata()).compression).toBe('av1')
  await site.build({ images: { widths: [50], formats: ['avif'] } })
  expect(site.read('index.html')).toMatch(/^<p><img .*avif 50w/)
})

test('copies are upright, in sRGB, transparent, free of metadata, and lighter than the original', async () => {
  const orange = [200, 80, 40]
  const speckles = await grain(300, 100).png().toBuffer()
  // Orange above, and grain below to give it weight.
  const drawn = await sharp({
    create: { width: 300, height: 200, channels: 3, background: `rgb(${orange})` },
  })
    .composite([{ input: speckles, top: 100, left: 0 }])
    .removeAlpha()
    .png()
    .toBuffer()
  const made = {
    'turned.jpg': sharp(drawn)
      .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } })
      .withMetadata({ orientation: 6 })
      .jpeg({ quality: 98 }),
    'wide-gamut.png': sharp(drawn).withIccProfile('p3'),
    'deep.png': sharp(drawn).toColourspace('rgb16'),
    'deep-profile.png': sharp(drawn).toColourspace('rgb16').withIccProfile('p3'),
    'print.jpg': sharp(drawn).withIccProfile('cmyk').toColourspace('cmyk').jpeg({ quality: 98 }),
    'clear.png': sharp(drawn).ensureAlpha(0.5),
  }
  const files = { ...bare, 'site/index.html': tags(...Object.keys(made)) }
  for (const [name, picture] of Object.entries(made)) files[`site/${name}`] = await picture.toBuffer()
  const site = await buildSite(files, { images: { widths: [100] } })
  expect(site.messages).toEqual([])
  expect(imagesIn(site.read('index.html'))[0]).toMatchObject({ width: '200', height: '300' })
  const copies = offeredIn(site.read('index.html'))
  for (const [index, name] of Object.keys(made).entries()) {
    const bytes = site.bytes(copies[index])
    const { format, width, height, exif, icc, xmp, hasAlpha } = await sharp(bytes).metadata()
    expect({ format, width, height, exif, icc, xmp, hasAlpha }, name).toEqual({
      format: 'webp',
      width: 100,
      height: name === 'turned.jpg' ? 150 : 67,
      hasAlpha: name === 'clear.png',
    })
    expect(bytes.length).toBeLessThan(site.bytes(name).length)
    const spot = { left: 90, top: name === 'turned.jpg' ? 140 : 5, width: 1, height: 1 }
    const pixel = await sharp(bytes).extract(spot).raw().toBuffer()
    const error = Math.max(...orange.map((value, channel) => Math.abs(value - pixel[channel])))
    expect(error, `${name}: ${[...pixel]}`).toBeLessThan(name === 'print.jpg' ? 16 : 5)
  }
})

test('no copy outweighs its original, and a tiny or animated picture or an SVG gets no copy', async () => {
  const frames = await Promise.all([1, 2].map((seed) => photo(150, 60, seed)))
  const moving = () => sharp(frames, { join: { animated: true } })
  const png = await grain(150, 60).png().toBuffer()
  const svg = (attributes) => `<?xml version="1.0"?><!-- <svg width="1"> -->\n<svg ${attributes}><g/></svg>`
  const pictures = {
    'a.gif': [await moving().gif().toBuffer(), '150', '60'],
    'a.webp': [await moving().webp().toBuffer(), '150', '60'],
    'a.png': [
      Buffer.concat([
        png.subarray(0, 33),
        chunk('acTL', Buffer.from([0, 0, 0, 1, 0, 0, 0, 0])),
        png.subarray(33),
      ]),
      '150',
      '60',
    ],
    'box.svg': [svg('viewBox="0,0 40 30"'), '40', '30'],
    'units.svg': [svg('width="1in" height="36pt"'), '96', '48'],
    'half.svg': [svg('height="2em" width="100%" viewBox="0 0 4 1"'), '128', '32'],
    'none.svg': [svg('')],
  }
  const site = await buildSite(
    {
      ...bare,
      ...Object.fromEntries(Object.entries(pictures).map(([name, [bytes]]) => [`site/${name}`, bytes])),
      'site/tiny.jpg': await photo(16, 16),
      'site/narrow.jpg': await photo(150, 100),
      'site/lean.png': await grain(200, 200).threshold(128).png({ colours: 2 }).toBuffer(),
      'site/index.html': tags(...Object.keys(pictures), 'tiny.jpg', 'narrow.jpg', 'lean.png'),
    },
    { images: { widths: [50, 180, 400] } },
  )
  expect(site.messages).toEqual([])
  expect(imagesIn(site.read('index.html'))).toEqual([
    ...Object.entries(pictures).map(([src, [, width, height]]) => ({ src, width, height })),
    { src: 'tiny.jpg', width: '16', height: '16', loading: 'lazy' },
    expect.objectContaining({ srcset: 'narrow.50.webp 50w, narrow.150.webp 150w' }),
    expect.objectContaining({ srcset: 'lean.50.webp 50w, lean.png 200w' }),
  ])
})

test.each(['/', '/docs/', './'])('under the base %s, every URL of a srcset leads to a file', async (base) => {
  const site = await buildSite(
    {
      'templates/layout.html': '<!doctype html><head></head><body><img src="logo.jpg">&content;',
      'data/team.yml': 'face: /logo.jpg',
      'site/logo.jpg': jpeg,
      'site/a, b/100% café,.jpg': jpeg,
      'site/a, b/写真.jpg': jpeg,
      'site/a, b/part.html': '<img src="写真.jpg">',
      'site/a, b/page.html': '<img src="../a, b/100%25 café,.jpg?v=1#top">&include(part.html);',
      'site/posts/one/index.md': matter('date: 1990-01-01', '![](one.jpg) ![](one.jpg)'),
      'site/posts/one/one.jpg': jpeg,
      'site/index.html': '&pages(posts);&item.content;&/pages;<img src="&data.team.face;">',
      'site/404.html': '<img src="logo.jpg">',
    },
    { images, base, urls: 'pretty', url: `https://example.com${base.replace('.', '')}`, feed: true },
  )
  expect(site.messages).toEqual([])
  const root = `https://example.com${base.replace('.', '')}`
  const counts = {}
  for (const name of site.files().filter((each) => /\.html$|feed/.test(each))) {
    const urls = offeredIn(site.read(name).replaceAll('&quot;', '"'))
    counts[name] = urls.length / 2
    for (const url of urls)
      expect(site.files().map((file) => root + file)).toContain(
        decodeURIComponent(new URL(url, root + name).href),
      )
  }
  expect(counts).toEqual({
    '404.html': 2,
    'a, b/page/index.html': 3,
    'a, b/part/index.html': 2,
    'feed.xml': 2,
    'index.html': 4,
    'posts/one/index.html': 3,
  })
  const loading = (name) => imagesIn(site.read(name)).map(({ loading = 'eager' }) => loading)
  expect(loading('posts/one/index.html')).toEqual(['eager', 'eager', 'lazy'])
  expect(loading('index.html')).toEqual(['eager', 'eager', 'lazy', 'lazy'])
})

test('a picture waits with its draft, and a missing one is reported once', async () => {
  const site = await buildSite(
    {
      'site/index.md': '![](gone.jpg) ![](soon/shown.jpg)',
      'site/soon/index.md': matter('draft: true', '![](secret.jpg)'),
      'site/soon/secret.jpg': await photo(300, 200, 2),
      'site/soon/shown.jpg': jpeg,
    },
    { images },
  )
  expect(site.codes.toSorted()).toEqual(['broken-link', 'held-back'])
  expect(site.files().map((name) => name.split('.')[0])).toEqual(['index', ...Array(3).fill('soon/shown')])
})

test('a damaged or huge picture is a warning, and is copied as it is', async () => {
  const png = await grain(300, 200).png().toBuffer()
  const header = Buffer.from(png.subarray(16, 29))
  header.writeUInt32BE(20_000, 0)
  header.writeUInt32BE(20_000, 4)
  const webp = await grain(300, 200).webp().toBuffer()
  const pictures = {
    'cut.jpg': jpeg.subarray(0, jpeg.length * 0.98),
    'cut.png': png.subarray(0, png.length * 0.98),
    'cut.webp': webp.subarray(0, webp.length * 0.98),
    'empty.jpg': Buffer.alloc(0),
    'text.png': Buffer.from('version https://git-lfs.github.com/spec/v1'),
    'huge.png': Buffer.concat([png.subarray(0, 8), chunk('IHDR', header), png.subarray(33)]),
  }
  const names = Object.keys(pictures)
  const site = project({
    ...Object.fromEntries(names.map((name) => [`site/${name}`, pictures[name]])),
    'site/index.md': names.map((name) => `![](${name})`).join('\n'),
  })
  for (const built of [await site.build({ images }), await site.build({ images })]) {
    expect(built.ok).toBe(true)
    expect(said(built)).toEqual(
      names.map(
        (_, index) => `warning ${index < 5 ? 'bad-picture' : 'limit-exceeded'} site/index.md:${index + 1}`,
      ),
    )
  }
  expect(imagesIn(site.read('index.html'))).toEqual(names.map((src) => ({ src })))
  for (const name of names) expect(site.bytes(name)).toEqual(pictures[name])
})

test('wrong options are refused', async () => {
  const wrong = { widths: [0, 1.5], formats: ['png'], quality: 101, size: '5em' }
  expect((await buildSite({ 'site/a.md': '' }, { images: wrong })).codes).toEqual(Array(5).fill('bad-config'))
})

describe('the cache', () => {
  const files = { 'site/a.jpg': jpeg, 'site/index.md': '![](a.jpg)', 'site/other.md': '![](a.jpg)' }
  const stored = (site) => Object.keys(snapshot(site.path('.htmledit/derived-1')))

  test('a picture is looked at and encoded once, whatever happens to its name or the output', async () => {
    const [encoded, examined] = [spyOn('toFormat'), spyOn('metadata')]
    const site = project(files)
    await site.build({ images })
    expect([encoded(), examined()]).toEqual([2, 1])
    expect(await site.build({ images })).toMatchObject({ rendered: 0, written: 0 })
    const first = snapshot(site.path('_site'))
    await site.write({ _site: null }).build({ images })
    expect(snapshot(site.path('_site'))).toEqual(first)
    site.write({ 'site/a.jpg': null, 'site/b.jpg': jpeg, 'site/index.md': '![](b.jpg)', 'site/other.md': '' })
    await site.build({ images })
    expect([encoded(), examined()]).toEqual([0, 0])
    expect(site.files().filter(isCopy)).toEqual(offeredIn(site.read('index.html')).sort())
  })

  test('it follows an edit, survives damage, and lets go of what is not used', async () => {
    const site = project(files)
    await site.build({ images })
    const before = stored(site)
    const edit = { 'site/a.jpg': await photo(300, 100, 2) }
    await site.write(edit).build({ images })
    const clean = snapshot((await buildSite({ ...files, ...edit }, { images })).path('_site'))
    expect(snapshot(site.path('_site'))).toEqual(clean)
    expect(stored(site).filter((name) => before.includes(name))).toEqual([])
    for (const name of stored(site)) fs.truncateSync(site.path(`.htmledit/derived-1/${name}`), 60)
    await site.write({ _site: null }).build({ images })
    expect(snapshot(site.path('_site'))).toEqual(clean)
    await site.build()
    expect([stored(site), site.files()]).toEqual([[], ['a.jpg', 'index.html', 'other.html']])
  })

  test('a page that fails stays as it was, with its copies', async () => {
    const site = await buildSite({ ...files, 'site/other.md': '' }, { images })
    const before = [site.files(), stored(site).filter((name) => name.includes('.'))]
    expect((await site.write({ 'site/index.md': '&include(gone.md);' }).build({ images })).ok).toBe(false)
    expect([site.files(), stored(site).filter((name) => name.includes('.'))]).toEqual(before)
  })

  test("a file of the site keeps a copy's name", async () => {
    const site = await buildSite(files, { images })
    const [name] = offeredIn(site.read('index.html'))
    expect((await site.write({ [`site/${name}`]: 'mine' }).build({ images })).messages).toEqual([])
    expect(site.read(name)).toBe('mine')
    expect(offeredIn(site.read('index.html'))).not.toContain(name)
  })

  test('`check` makes no copy, and writes nothing', async () => {
    const encoded = spyOn('toFormat')
    const site = project({ ...files, 'htmledit.config.js': 'export default { images: true }' })
    const before = snapshot(site.root)
    expect((await site.run(['check'])).status).toBe(0)
    expect([encoded(), snapshot(site.root)]).toEqual([0, before])
  })
})

test("sharp is the project's own, where it has one", async () => {
  const site = project({
    'node_modules/sharp/index.js': `const real = require(${JSON.stringify(require.resolve('sharp'))})
      module.exports = Object.assign(() => { throw new Error('from the project') }, real)`,
    'site/a.jpg': jpeg,
    'site/index.md': '![](a.jpg)',
  })
  expect((await site.build({ images })).messages[0].message).toContain('from the project')
})

test('without sharp, one warning says how to get it, and the next build with it makes the copies', () => {
  const site = project({
    'htmledit.config.js': 'export default { images: true }',
    'no-sharp.cjs': `const Module = require('node:module'), load = Module._load
      Module._load = (name, ...rest) => {
        if (name === 'sharp') throw new Error("Cannot find module 'sharp'")
        return load(name, ...rest)
      }`,
    'site/a.jpg': jpeg,
    'site/index.md': '![](a.jpg)',
    'site/other.md': '![](a.jpg)',
  })
  const { status, stdout } = site.spawn(['build', '--json'], { nodeFlags: ['-r', site.path('no-sharp.cjs')] })
  expect([status, site.files()]).toEqual([0, ['a.jpg', 'index.html', 'other.html']])
  expect(JSON.parse(stdout).messages).toMatchObject([
    { severity: 'warning', code: 'missing-package', fix: expect.stringContaining('npm install') },
  ])
  expect(site.spawn(['build']).status).toBe(0)
  expect(imagesIn(site.read('index.html'))[0].srcset).toBe('a.300.webp 300w')
})

test('any module may emit later, and a fault there names it', async () => {
  const made = []
  const text = (value) => () => made.push(value) && value
  const finish = ({ emit }) => {
    emit('known.txt', text('known'), 'one')
    emit('fresh.txt', text('fresh'))
    emit('bad.txt', () => 1)
  }
  const options = { modules: [{ name: 'slow', version: '1.0.0', finish }] }
  const site = await buildSite({ 'site/index.md': '' }, options)
  await site.write({ _site: null }).build(options)
  expect([made, site.read('known.txt')]).toEqual([['known', 'fresh', 'fresh'], 'known'])
  expect(site.messages).toMatchObject([
    { code: 'module-error', message: expect.stringMatching(/slow.*bad.txt/) },
  ])
})

describe('in a server', () => {
  const files = {
    'htmledit.config.js': `export default { images: ${JSON.stringify(images)} }`,
    'site/a.jpg': jpeg,
    'site/index.md': '![](a.jpg)',
  }

  test.each([
    ['`serve`', (site) => serve(site)],
    ["Vite's dev server", (site) => viteDev(vites[0][1], site)],
  ])('%s makes a copy when it is asked for, and follows an edit', async (_name, start) => {
    const site = project({ ...files, 'site/other.md': '![](b.jpg)', 'site/b.jpg': await photo(300, 200, 3) })
    const [encoded, examined] = [spyOn('toFormat'), spyOn('metadata')]
    const { text, get } = await start(site)
    const [url] = offeredIn(await text(''))
    expect(encoded()).toBe(0)
    const response = await get(url)
    expect([response.headers.get('content-type'), encoded(), examined()]).toEqual(['image/webp', 1, 1])
    expect((await sharp(await response.arrayBuffer()).metadata()).width).toBe(100)
    site.write({ 'site/a.jpg': await photo(300, 100, 2) })
    await expect.poll(() => text(''), patiently).toContain('height="100"')
    expect((await get(offeredIn(await text(''))[0])).status).toBe(200)
  })

  test.each(vites)('%s builds what `build` does', async (_name, vite) => {
    const site = project(files)
    const { log } = await viteBuild(vite, site, { base: '/docs/' })
    await site.write({ '.htmledit': null }).build({ base: '/docs/' })
    expect(site.files().filter(isCopy)).toHaveLength(2)
    expect([snapshot(site.path('dist')), log]).toEqual([snapshot(site.path('_site')), []])
  })
})
