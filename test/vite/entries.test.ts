import { existsSync, symlinkSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { project } from '../site.ts'
import { patiently, viteBuild, viteDev, vites } from './servers.ts'

const script = (src) => `<script type="module" src="${src}"></script>`
const unhashed = (text) => text.replace(/-[\w-]{8}\.(js|css|svg)/g, '-HASH.$1')
const brand = {
  postcssPlugin: 'brand',
  Declaration(each) {
    if (each.value === 'brand') each.value = 'red'
  },
}

describe.each(vites)("Vite's settings hold, with %s", (_name, vite) => {
  test('entries take their file names, and the manifest names sources', async () => {
    const site = project({
      'site/index.html': `<!doctype html><link rel="stylesheet" href="/main.css">${script('/main.js')}`,
      'site/two.md': `${script('/main.js')}\n${script('/extra')}\n`,
      'site/three.html': `<!doctype html><link rel="modulepreload" href="/lazy.ts"><script type="module">import('/lazy')</script>`,
      'site/main.js': `console.log('main')`,
      'site/main.css': 'p { top: 0 }',
      'site/extra.ts': `console.log('extra')`,
      'site/lazy.ts': `console.log('lazy')`,
      'package.json': '{ "sideEffects": false }',
    })
    const output = {
      entryFileNames: 'js/[name].js',
      chunkFileNames: 'parts/[name].js',
      assetFileNames: 'files/[name][extname]',
    }
    const { files, names, log } = await viteBuild(vite, site, {
      build: { manifest: true, rollupOptions: { output } },
    })
    const manifest = JSON.parse(files['.vite/manifest.json'])
    expect(manifest).toMatchObject({
      'site/main.js': { file: 'js/main.js', isEntry: true },
      'site/main.css': { file: 'files/main.css', isEntry: true },
      'site/lazy.ts': { file: 'parts/lazy.js' },
      'site/index.html': { file: 'js/main.js', src: 'site/index.html', css: ['files/main.css'] },
      'site/two.md': { file: 'js/main-extra.js', isEntry: true },
      'site/three.html': { file: 'js/inline.js' },
    })
    expect(
      Object.keys(manifest).filter((key) => !key.startsWith('_') && !existsSync(site.path(key))),
    ).toEqual([])
    expect(
      Object.values(manifest)
        .flatMap(({ imports = [] }) => imports)
        .filter((key) => !manifest[key]),
    ).toEqual([])
    const listed = Object.values(manifest).map(({ file }) => file)
    expect(names.filter((name) => !/\.(?:html|json)$/.test(name))).toEqual([...new Set(listed)].sort())
    expect(files['js/main-extra.js']).toMatch(/import.*extra/s)
    expect(files['three.html']).toContain('<link rel="modulepreload" href="/parts/lazy.js">')
    expect(Object.values(files).join()).toContain('relList')
    expect(log).toEqual([])
  })

  test.each([
    ['cssCodeSplit off', { cssCodeSplit: false }],
    [
      'manualChunks',
      { rollupOptions: { output: { manualChunks: (id) => (id.includes('.css') ? 'styles' : undefined) } } },
    ],
  ])('a print sheet stays apart with %s', async (_name, build) => {
    const site = project({
      'site/index.html':
        '<!doctype html><link rel="stylesheet" href="a.css"><link rel="stylesheet" media="print" href="b.css">',
      'site/a.css': 'a { top: 0 }',
      'site/b.css': 'b { top: 0 }',
    })
    const { files, names } = await viteBuild(vite, site, { build })
    const sheets = Array.from(
      files['index.html'].matchAll(/href="\/([^"]+)"/g),
      ([, name]) => files[name].split('\n')[0],
    )
    expect(sheets).toEqual(['a{top:0}', 'b{top:0}'])
    expect(names).toHaveLength(3)
  })

  test('a symlink to a script, a stylesheet or a picture is as good as the file', async () => {
    const site = project({
      'site/index.html': `<!doctype html>${script('/a.js')}<link rel="stylesheet" href="a.css"><img src="a.svg">`,
      'kept/a.js': 'console.log(1)',
      'kept/a.css': 'p { top: 0 }',
      'kept/a.svg': '<svg/>',
    })
    for (const name of ['a.js', 'a.css', 'a.svg'])
      symlinkSync(site.path(`kept/${name}`), site.path(`site/${name}`))
    const build = { assetsInlineLimit: 0, rollupOptions: { output: { entryFileNames: 'js/[name].js' } } }
    const { names } = await viteBuild(vite, site, { options: { assets: 'hashed' }, build })
    expect(names.map(unhashed).sort()).toEqual([
      'assets/a-HASH.css',
      'assets/a-HASH.svg',
      'index.html',
      'js/a.js',
    ])
  })

  test('a module script that nothing resolves is an error at its line, and in dev is logged so', async () => {
    const site = project({
      'htmledit.config.js': `export default { checkLinks: false, modules: [{ name: 'm', version: '1.0.0', finish: ({ emit }) => emit('made.js', '') }] }`,
      'templates/layout.html': `<!doctype html>\n${script('/made.js')}${script('/outside.js')}\n${script('/mian.ts')}&content;`,
      'site/index.md': 'a\n\n<script type="module" vite-ignore src="/server.js"></script>',
      'site/main.ts': '',
    })
    const config = { build: { rollupOptions: { external: ['/outside.js'] } } }
    const fault =
      /templates\/layout\.html:3:28 .*resolve the script \/mian\.ts\. Did you mean \/main\.ts\? +missing-file/
    const { message } = await viteBuild(vite, site, config).catch((thrown) => thrown)
    expect(message).toMatch(fault)
    expect(message).not.toMatch(/made|outside|server/)
    const { text, log } = await viteDev(vite, site)
    await text('')
    await expect.poll(() => log.join(), patiently).toMatch(fault)
    expect(log.join()).not.toContain('script /made.js')
    site.write({ 'site/mian.ts': `console.log('found')` })
    expect((await viteBuild(vite, site, config)).files['index.html']).toContain('/made.js')
  })

  test('aliases and packages resolve in scripts, links and styles, and PostCSS gets style elements', async () => {
    const kept = '<style>\n  b  { background: url("../../dot.svg") }\n</style>'
    const site = project({
      'htmledit.config.js': `export default { urls: 'pretty' }`,
      'templates/layout.html': `<!doctype html>${script('@/app.ts')}<link rel="stylesheet" href="kit/kit.css">&content;`,
      'site/deep/page.html': `<style>@import '@/part.css'; p { color: brand; background: url("../my dot.svg") }</style>
${kept.replace('../', '')}<p style="background: url(@/tile.svg)"></p>
<script type="importmap">{}</script>`,
      'site/dot.svg': '<svg/>',
      'site/my dot.svg': '<svg/>',
      'src/app.ts': `console.log('app')`,
      'src/part.css': 'i { background: url(./tile.svg) }',
      'src/tile.svg': '<svg id="tile"/>',
      'node_modules/kit/package.json': '{ "name": "kit" }',
      'node_modules/kit/kit.css': 'a { top: 0 }',
    })
    const config = {
      resolve: { alias: { '@': site.path('src') } },
      css: { postcss: { plugins: [brand] } },
      build: { assetsInlineLimit: 0, modulePreload: false },
    }
    const { files, names, log } = await viteBuild(vite, site, { ...config, base: './' })
    expect(unhashed(files['deep/page/index.html'])).toBe(
      `<!doctype html><script type="importmap">{}</script><script type="module" src="../../assets/app-HASH.js"></script><link rel="stylesheet" href="../../assets/kit-HASH.css"><style>i{background:url(../../assets/tile-HASH.svg)}p{color:red;background:url(../../my%20dot.svg)}</style>
${kept}<p style="background: url(../../assets/tile-HASH.svg)"></p>\n`,
    )
    expect(names.filter((name) => name.startsWith('assets/'))).toHaveLength(3)
    expect(log).toEqual([])

    const dev = await viteDev(vite, site, { ...config, base: '/b/' })
    const html = await dev.text('deep/page/')
    expect(html).toMatch(/src="\/b\/src\/app\.ts".*href="\/b\/node_modules\/kit\/kit\.css".*color: red/s)
    expect(html.match(/url\(\/b\/src\/tile\.svg\)/g)).toHaveLength(2)
    expect(html).toContain(kept)
  })

  test('dependencies are found at start, from pages that nobody has opened', async () => {
    const pack = (name) => ({
      [`node_modules/${name}/package.json`]: `{ "name": "${name}" }`,
      [`node_modules/${name}/index.js`]: 'module.exports = 1',
    })
    const site = project({
      ...Object.assign({}, ...['a', 'b', 'c', 'd', 'unused'].map((name) => pack(`dep-${name}`))),
      'package.json': '{}',
      'templates/chart.html': `<script type="module">import 'dep-c'; import './near.js'</script>`,
      'site/index.md': script('/a.js'),
      'site/two.md': `${script('/b.ts')}\n\n\`\`\`\n<script type="module">import 'sample'</script>\n\`\`\``,
      'site/three.md': '&chart;',
      'site/a.js': `import 'dep-a'`,
      'site/b.ts': `import 'dep-b'`,
      'site/near.js': `import 'dep-d'`,
      'site/b.test.ts': `import 'dep-unused'; import 'not-installed'`,
    })
    const { server, log } = await viteDev(vite, site, { optimizeDeps: { holdUntilCrawlEnd: false } })
    const { depsOptimizer } = server.environments.client
    await depsOptimizer.scanProcessing
    const found = Object.values(depsOptimizer.metadata.discovered)
    await Promise.all(found.map(({ processing }) => processing))
    expect(found.map(({ id }) => id).sort()).toEqual(['dep-a', 'dep-b', 'dep-c', 'dep-d'])
    expect(log).toEqual([])
  })
})

test.each([{ assets: 'hash' }, { panel: 'yes' }])('the option %j is refused', async (options) => {
  await expect(viteBuild(vites[0][1], project({ 'site/a.md': '' }), { options })).rejects.toThrow(
    /cannot be ".*Give/,
  )
})
