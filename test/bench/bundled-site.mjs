import { mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { markdownPage, stemOf, writeFiles } from './pages.mjs'

export const repository = fileURLToPath(new URL('../..', import.meta.url))
export const cli = join(repository, 'dist/cli.js')

/** A project whose pages share a script and a stylesheet. It is removed when the process ends. */
export function bundledSite(count) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'htmledit-bench-')))
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
  const root = join(folder, 'project')
  const pages = Array.from({ length: count }, (_, index) => [
    `site/${stemOf(index)}.md`,
    markdownPage(index, count),
  ])
  writeFiles(root, {
    ...Object.fromEntries(pages),
    'htmledit.config.js': `export default { urls: 'pretty' }`,
    'vite.config.mjs': `import htmledit from ${JSON.stringify(new URL('../../dist/vite.js', import.meta.url).href)}
export default { plugins: [htmledit()], build: { outDir: '_site' } }`,
    'templates/layout.html': `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>&page.title;</title>
<link rel="stylesheet" href="/style.css"><script type="module" src="/main.js"></script></head>
<body><main>&content;</main></body>
</html>
`,
    'site/style.css': 'main { max-width: 40em }',
    'site/main.js': 'document.body.dataset.ready = true',
  })
  symlinkSync(join(repository, 'node_modules'), join(root, 'node_modules'), 'junction')
  return root
}
