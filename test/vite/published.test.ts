import { describe, expect, test } from 'vitest'
import { project, said } from '../site.ts'
import { viteBuild, viteDev, vites } from './servers.ts'

const unhashed = (text) => text.replace(/-[\w-]{8}\.(\w+)\b/g, '-HASH.$1')
const svg = (id, padding = 5000) => `<svg id="${id}">${' '.repeat(padding)}</svg>`
const packet = Buffer.concat([Buffer.from('G'), Buffer.alloc(187)])

const sources = {
  'htmledit.config.js': `export default { copy: ['samples', 'both.js'] }`,
  'site/index.html': `<!doctype html>
<link rel="stylesheet" href="/style.css">
<script type="module" src="/main.ts"></script><script type="module" src="/both.js"></script>
<script src="/classic.ts"></script>
<a href="/download.ts">Get it</a> <code>types.ts</code>`,
  'site/launch.md': `---\ndraft: true\n---\n<script type="module" src="/launch.ts"></script>`,
  'site/main.ts': `import type { T } from './types'
import './fetched.js'
new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
new Worker(new URL('./plain-worker.js', import.meta.url), { type: 'module' })
navigator.serviceWorker.register('/fetched.js')`,
  'site/style.css': `@import './part.css';`,
  'site/part.css': 'p { top: 0 }',
  'site/both.js': 'console.log(1)',
  'site/fetched.js': 'console.log(2)',
  'site/plain-worker.js': 'postMessage(1)',
  'site/clip.ts': Buffer.concat([packet, packet]),
  ...Object.fromEntries(
    'classic.ts download.ts samples/one.tsx launch.ts types.ts worker.ts main.test.ts App.vue B.svelte c.jsx _vars.scss d.less'
      .split(' ')
      .map((name) => [`site/${name}`, 'console.log(1 as number)']),
  ),
}
const published = [
  'both.js',
  'classic.ts',
  'clip.ts',
  'download.ts',
  'fetched.js',
  'index.html',
  'samples/one.tsx',
]

test('htmledit build copies what needs compiling, with a note where a page loads it', async () => {
  const site = await project(sources).build()
  expect(site.files()).toEqual(expect.arrayContaining(['main.ts', 'types.ts', '_vars.scss']))
  expect(said(site)).toEqual(['note not-compiled site/index.html:3', 'note not-compiled site/index.html:4'])
})

describe.each(vites)('what is published, with %s', (_name, vite) => {
  test('a file that needs compiling is left out unless a page links to it or `copy` names it, in dev too', async () => {
    const site = project(sources)
    const { names, notes } = await viteBuild(vite, site)
    expect(names.filter((name) => !name.startsWith('assets/'))).toEqual(published)
    expect(notes.filter((line) => line.includes('not-compiled'))).toEqual([
      expect.stringMatching(/index\.html:4.*classic\.ts/),
    ])

    const { get, text } = await viteDev(vite, site)
    const served = []
    for (const name of Object.keys(sources).filter((each) =>
      /\.(?:tsx?|vue|svelte|jsx|scss|less)$/.test(each),
    ))
      if ((await get(name.slice('site/'.length))).ok) served.push(name.slice('site/'.length))
    expect(served.sort()).toEqual(published.filter((name) => /\.tsx?$/.test(name)))
    expect(await text('download.ts')).toBe(sources['site/download.ts'])
  })

  const pictures = {
    'htmledit.config.js': `export default { url: 'https://example.com/', urls: 'pretty', feed: { from: 'blog' } }`,
    'templates/layout.html': `<!doctype html><link rel="icon" href="/icon.svg"><link rel="manifest" href="/app.webmanifest">
<link rel="preload" as="font" href="/face.woff2"><style>@font-face { src: url(/face.woff2) }</style>&content;`,
    'site/index.html': `<meta property="og:image" content="/card.svg"><img src="card.svg">
<a href="full.svg"><img src="full.svg" srcset="only.svg 2x, small.svg 1x"></a>
<video src="clip.mp4#t=1" poster="only.svg"></video><svg><use href="small.svg#a"/></svg>
<p style="background: url(small.svg)"></p><img src="/public.svg"><img src="/src/root.svg">
<img vite-ignore src="ignored.svg"><img src="app.svg"><img src="small.svg?no-inline"><embed src="paper.pdf">`,
    'site/about.md': '![](only.svg)',
    'site/blog/1994-01-01-a.md': '![](<in feed.svg>)',
    'site/app.webmanifest': '{ "icons": [{ "src": "app.svg" }] }',
    'site/icon.svg': svg('icon', 0),
    'site/small.svg': svg('small', 0),
    'site/face.woff2': 'f'.repeat(5000),
    'site/clip.mp4': 'c',
    'site/paper.pdf': 'p',
    'public/public.svg': svg('public'),
    'src/root.svg': svg('root'),
    ...Object.fromEntries(
      ['card', 'full', 'only', 'ignored', 'app', 'unused', 'blog/in feed'].map((name) => [
        `site/${name}.svg`,
        svg(name),
      ]),
    ),
  }

  test("`assets: 'hashed'` sends pictures, fonts and media through Vite, and keeps what is also named elsewhere", async () => {
    const config = { base: '/b/', options: { assets: 'hashed' }, build: { manifest: true } }
    const { files, names, log } = await viteBuild(vite, project(pictures), config)
    expect(unhashed(files['index.html']).replace(/data:image[^ )]*/g, 'DATA')).toContain(
      `<meta property="og:image" content="https://example.com/b/card.svg"><img src="/b/assets/card-HASH.svg">
<a href="full.svg"><img src="/b/assets/full-HASH.svg" srcset="/b/assets/only-HASH.svg 2x, DATA 1x"></a>
<video src="/b/assets/clip-HASH.mp4#t=1" poster="/b/assets/only-HASH.svg"></video><svg><use href="/b/assets/small-HASH.svg#a"/></svg>
<p style="background: url(DATA)"></p><img src="/b/public.svg"><img src="/b/assets/root-HASH.svg">
<img vite-ignore src="ignored.svg"><img src="/b/assets/app-HASH.svg"><img src="/b/assets/small-HASH.svg"><embed src="paper.pdf">`,
    )
    expect(files['about/index.html']).toMatch(
      /"icon" href="\/b\/assets\/icon-.*"(\/b\/assets\/face-[^"]+)".*url\(\1\)/s,
    )
    expect(names.filter((name) => !/^assets\/|\.(?:html|xml|json|txt)$/.test(name))).toEqual(
      'app.svg,app.webmanifest,blog/in feed.svg,card.svg,full.svg,ignored.svg,paper.pdf,public.svg,unused.svg'.split(
        ',',
      ),
    )
    expect(names.filter((name) => /only|\.(?:js|css)$/.test(name))).toEqual([
      JSON.parse(files['.vite/manifest.json'])['site/only.svg'].file,
    ])
    expect(log).toEqual([])
  })

  test('hashed assets follow assetFileNames, assetsInlineLimit and renderBuiltUrl, and by default keep their names', async () => {
    const site = project(pictures)
    const { files } = await viteBuild(vite, site, {
      options: { assets: 'hashed' },
      build: {
        assetsInlineLimit: (file) => file.endsWith('card.svg'),
        rollupOptions: { output: { assetFileNames: 'media/[name][extname]' } },
      },
      experimental: { renderBuiltUrl: (name, { hostId }) => `https://cdn.example.com/${name}?${hostId}` },
    })
    expect(files['about/index.html']).toContain(
      'src="https://cdn.example.com/media/only.svg?about/index.html"',
    )
    expect(files['index.html']).toMatch(/<img src="data:image[^"]*card.*media\/small\.svg\S* 1x/s)
    expect(files['only.svg']).toBeUndefined()

    const kept = await viteBuild(vite, site)
    expect(kept.files['about/index.html']).toContain('src="../only.svg"')
    expect(kept.names.filter((name) => name.startsWith('assets/'))).toEqual([])
  })
})
