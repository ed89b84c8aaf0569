import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project, repository } from '../site.ts'

test('the project’s own site is clean, and has its reading times and its search index', async () => {
  const site = project().withPackages()
  for (const name of ['site', 'templates', 'plugins', 'htmledit.config.ts'])
    cpSync(join(repository, name), site.path(name), { recursive: true })
  expect(await site.run(['check', '--quiet'])).toMatchObject({ status: 0, stderr: '' })
  await site.run(['build'])
  expect(site.read('docs/modules/index.html')).toMatch(/>[2-9] min read</)
  const pages = site
    .files()
    // The landing page has `search: false`, and a SUMMARY.md is never indexed.
    .filter((name) => !['index.html', 'SUMMARY/index.html'].includes(name))
    .filter((name) => name.endsWith('index.html') && site.read(name).includes('<article')).length
  const indexed = () => JSON.parse(site.read('pagefind/pagefind-entry.json')).languages.en.page_count
  expect(indexed()).toBe(pages)
  expect([JSON.parse((await site.run(['build', '--json'])).stdout).rendered, indexed()]).toEqual([0, pages])
})
