import { describe, expect, test } from 'vitest'
import { project, snapshot } from '../site.ts'
import { lifeModule } from './sample.ts'
import { patiently, viteBuild, viteDev, vites } from './servers.ts'

const app = {
  'index.html': `---\nkeywords: [one, two]\n---\n<!doctype html>
<html><head><title>App</title>&assets;</head>
<body><a href="/settings">&site.name; %MODE% &amp;site.name;</a></body></html>`,
  'templates/assets.html':
    '<link rel="stylesheet" href="/src/app.css"><script type="module" src="/src/main.ts"></script>',
  'src/main.ts': `console.log('app' as string)`,
  'src/app.css': 'a { top: 0 }',
  'README.md': '# No page',
}
const options = { site: { name: 'Mine' } }

describe.each(vites)('an app with no source folder, with %s', (_name, vite) => {
  test("its entry is expanded once, and a template's script and stylesheet are bundled", async () => {
    const { files, names, log } = await viteBuild(vite, project(app), {
      base: '/b/',
      mode: 'staging',
      options,
    })
    expect(names).toHaveLength(3)
    expect(files['index.html']).toMatch(/src="\/b\/assets\/index-.*\.js".*href="\/b\/assets\/index-.*\.css"/s)
    expect(files['index.html']).toContain('<meta name="keywords" content="one,two">')
    expect(files['index.html']).toContain('<a href="/settings">Mine staging &amp;site.name;</a>')
    expect(log).toEqual([])
  })

  test('an app that uses nothing of htmledit is built as it was, and its plugins/ is not run', async () => {
    const site = project({
      'index.html':
        '<div id="app"></div><img src="./src/a.svg"><script type="module" src="/src/main.ts"></script>',
      'src/main.ts': 'console.log(1)',
      'src/a.svg': '<svg/>',
      'plugins/mine.js': `throw new Error('not an htmledit module')`,
    })
    await vite.build({
      root: site.root,
      base: './',
      configFile: false,
      logLevel: 'silent',
      build: { outDir: 'plain' },
    })
    const { files, log } = await viteBuild(vite, site, { base: './' })
    expect(files).toEqual(snapshot(site.path('plain'), 'utf8'))
    expect(log).toEqual([])
  })

  test('in dev it keeps its SPA fallback, and follows its templates', async () => {
    const site = project(app)
    const { text } = await viteDev(vite, site, { base: '/b/', options })
    expect(await text('some/route')).toMatch(/src="\/b\/src\/main\.ts".*Mine development/s)
    site.write({ 'templates/assets.html': '<meta name="changed">' })
    await expect.poll(() => text(''), patiently).toContain('name="changed"')
  })

  test('modules run, and what they emit arrives in dev and in the build', async () => {
    const site = project({
      'index.html': '<!doctype html><title>&word;</title>',
      'htmledit.config.js': `export default { modules: [{ name: 'list', version: '1.0.0',
        finish: ({ pages, emit }) => emit('titles.json', JSON.stringify(pages.map((page) => page.title))) }] }`,
      'plugins/life.js': lifeModule(),
    })
    expect((await viteBuild(vite, site)).files['titles.json']).toBe('["one"]')
    expect(site.text('life.log')).toBe('init one\nfinish one\nexit one\n')
    const { text } = await viteDev(vite, site)
    expect(await text('')).toContain('<title>one</title>')
    expect(await text('titles.json')).toBe('["one"]')
  })

  test('an error names its file and line', async () => {
    const site = project({ ...app, 'templates/assets.html': '\n&include(gone.html);' })
    await expect(viteBuild(vite, site, { options })).rejects.toThrow('templates/assets.html:2:1')
  })
})
