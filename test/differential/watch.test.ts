import htmledit from 'htmledit/vite'
import { describe, expect, onTestFinished, test } from 'vitest'
import { project, snapshot } from '../site.ts'
import { patiently, vites } from '../vite/servers.ts'

describe.each(vites)('vite build, with %s', (_name, vite) => {
  test('--watch follows a page that is added or deleted, a script, a picture and data', async () => {
    const site = project({
      'site/index.html': `<!doctype html><style>p{top:0}</style><img src="a.svg">&data.words.first;`,
      'site/a.svg': '<svg id="one"/>',
      'site/deep/main.ts': `console.log('one')`,
      'data/words.json': '{ "first": "One" }',
    })
    const config = { root: site.root, configFile: false, logLevel: 'silent', build: { watch: {} } }
    const watcher = await vite.build({ ...config, plugins: [htmledit({ assets: 'hashed' })] })
    onTestFinished(() => watcher.close())
    const built = () => {
      try {
        return JSON.stringify(snapshot(site.path('dist')))
      } catch {
        // A build is emptying the folder.
        return ''
      }
    }
    // The watcher gives no sign of being ready, so an edit is made until it is seen.
    const after = (changes) =>
      expect.poll(() => built().concat(site.write(changes) && ''), { ...patiently, interval: 300 })
    await expect.poll(built, patiently).toContain('One')
    await after({ 'data/words.json': '{ "first": "Two" }' }).toContain('Two')
    await after({ 'site/deep/new.md': '<script type="module" src="main.ts"></script>' }).toMatch(
      /assets\/main-.*deep\/new\.html/,
    )
    await after({ 'site/deep/main.ts': `console.log('changed')` }).toMatch(/changed.*index\.html/)
    await after({ 'site/a.svg': '<svg id="other"/>' }).toContain('other')
    await after({ 'site/deep/new.md': null }).toMatch(/^\{"index\.html"/)
  })
})
