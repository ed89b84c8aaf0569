import { expect, test } from 'vitest'
import { buildSite, matter, project, said } from '../site.ts'
import { viteBuild, vites } from '../vite/servers.ts'

const early = { 'site/a.md': matter('date: 2099-01-01') }

test('a note is printed, counted and in --json, and fails no strict build', async () => {
  const { status, stdout, stderr } = await project(early).run(['build', '--strict', '--json'])
  expect(status).toBe(0)
  expect(stderr).toMatch(/site\/a\.md:2:7 {2}note .*future-date.* 1 note\.\n$/s)
  expect(JSON.parse(stdout).messages).toMatchObject([{ severity: 'note' }])
  expect((await project(early).run(['check', '--quiet'])).stderr).toBe('')
})

test('silence hides notes and warnings but no error, and the summary counts them', async () => {
  const site = project({
    ...early,
    'site/b.md': '&nope; &include(no);',
    'htmledit.config.js': "export default { silence: ['future-date', 'unknown-entity', 'missing-file'] }",
  })
  expect((await site.run(['build'])).stderr).toMatch(/1 error, 2 messages hidden by `silence`/)
})

test('a glob names the file at fault, or the page that met it', async () => {
  const files = {
    'templates/layout.html': '&page.x;&content;',
    'site/old/a.md': '[](no)',
    'site/b.md': '[](no)',
  }
  const site = await buildSite(files, { silence: { 'broken-link': ['old/**'], 'missing-value': 'site/old' } })
  expect(site.messages).toMatchObject([
    { code: 'missing-value', pages: 1, firstPage: 'site/b.md' },
    { code: 'broken-link', file: 'site/b.md' },
  ])
})

test('a misspelt code is noted', async () => {
  expect(
    said(await buildSite({ 'site/a.md': '' }, { silence: ['broken-links', 'no-undefined-references'] })),
  ).toEqual(['note ignored-value'])
})

test('Vite takes notes and silence in the same way, and holds back the same files', async () => {
  const site = project({
    ...early,
    'site/b.md': '&nope;',
    'site/c/index.md': matter('draft: true'),
    'site/c/d.png': '',
  })
  const { names, log } = await viteBuild(vites[0][1], site, {
    options: { strict: true, silence: ['unknown-entity'] },
  })
  expect([names, log]).toEqual([['a.html', 'b.html'], []])
})
