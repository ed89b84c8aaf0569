import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { buildSite, project, repository, snapshot } from '../site.ts'

const stages = join(repository, 'src/stages')

test('a built-in stage can be copied into plugins/ and changed', async () => {
  const copy = readFileSync(join(stages, 'content/toc.ts'), 'utf8')
    .replace("version: '1.0.0'", "version: '2.0.0'")
    .replaceAll('ul>', 'ol>')
  const site = await buildSite({
    'plugins/toc.ts': `${copy}\nexport default toc`,
    'templates/layout.html': '&toc;&content;',
    'site/a.md': '## One',
  })
  expect(site.messages).toEqual([])
  expect(site.read('a.html')).toContain('<ol>\n<li><a href="#one">One</a></li>\n</ol>')
})

test('copies of all the built-in stages make the site that the originals make', async () => {
  const files = {
    'htmledit.config.js': "export default { url: 'https://example.com/x/', urls: 'pretty', feed: true }",
    'templates/header.html': '<nav><a href="index.md">Home</a></nav>',
    'templates/tag.html': '&pages;',
    'site/index.md': '---\npaginate: { from: blog, size: 1 }\nkeywords: a\n---\n&pages; &pager; [x](no.md)',
    'site/blog/1995-01-01-a.md': '---\ntags: x\naliases: /old/\n---\n&toc;\n\n## Part\n\n&tags;',
    'site/blog/1995-01-02-b.txt': '“Zoë” <b>\n\nTwo',
    'site/blog/c.md': '---\ndraft: true\n---\n',
  }
  const copies = Object.entries(snapshot(stages, 'utf8')).map(([path, code]) => [
    `plugins/_copies/${path}`,
    code,
  ])
  const original = await buildSite(files)
  const copied = await project({
    ...files,
    ...Object.fromEntries(copies),
    'plugins/all.ts': `import { builtInModules } from './_copies/built-in.ts'
      export default builtInModules.map((module) => ({ ...module, version: '2.0.0' }))`,
  })
    .withPackages()
    .build()
  expect(original.codes).toEqual(['broken-link'])
  expect(copied.messages).toEqual(original.messages)
  expect(snapshot(copied.path('_site'))).toEqual(snapshot(original.path('_site')))
  expect((await copied.run(['modules'])).stdout).not.toMatch(/built-in +loaded/)
})
