// What worked with 744e515 still works. That release made expected/, stored/ and recorded.yaml: see record.mjs.
// Leave project/ as it is. Change an expectation only to correct a wrong result, in the commit that corrects it,
// and say why in the message.
import fs from 'node:fs'
import { join } from 'node:path'
import { build } from 'htmledit'
import * as text from 'htmledit/text'
import { load } from 'js-yaml'
import * as vite from 'vite'
import { expect, test, vi } from 'vitest'
import { project } from '../site.ts'
import { serve, viteBuild } from '../vite/servers.ts'
import * as cases from './cases.mjs'

const { filesIn, here } = cases
const recorded = load(fs.readFileSync(join(here, 'recorded.yaml'), 'utf8'))
const expected = filesIn(join(here, 'expected'))

function fresh() {
  const site = project()
  cases.copyProject(site.root)
  for (const [name, value] of Object.entries(cases.environment(site.root))) vi.stubEnv(name, value)
  return site
}

/** The project as the release left it, after a build, a replace and a search. */
function used() {
  const site = fresh()
  fs.cpSync(join(here, 'expected'), site.path('www'), { recursive: true })
  fs.cpSync(join(here, 'stored'), site.root, { recursive: true })
  return site
}

test('the project gives the same output, with nothing worse than a note', async () => {
  const site = fresh()
  const { status, stdout } = await site.run(['build', '--strict', '--json'])
  expect(JSON.parse(stdout).messages.filter(({ severity }) => severity !== 'note')).toEqual([])
  expect(status).toBe(0)
  expect(filesIn(site.path('www'))).toEqual(expected)
})

test("the stored manifest's stale files are removed, and no others", async () => {
  const site = used()
  const before = Object.keys(filesIn(site.root))
  expect((await site.run(['build', '--strict'])).status).toBe(0)
  expect(before.filter((path) => !fs.existsSync(site.path(path)))).toEqual([
    'www/old/gone.html',
    'www/raw/gone.css',
    'www/went/index.html',
  ])
  expect(site.text('www/went/mine.txt')).toBe('No build wrote this.\n')
})

test('the stored replace is undone', async () => {
  const site = used()
  const original = filesIn(join(here, 'project/pages'))
  expect(filesIn(site.path('pages'))).not.toEqual(original)
  expect((await site.run(['replace', '--undo'])).status).toBe(0)
  expect(filesIn(site.path('pages'))).toEqual(original)
})

test('the stored search is repeated', async () => {
  expect(await used().run(['find', '--again'])).toMatchObject({ status: 0, stdout: recorded.lastSearch })
})

test.each(Object.entries(cases.commands))('commands: %s', async (group, rows) => {
  const site = fresh()
  expect(rows).toHaveLength(recorded.commands[group].length)
  for (const [index, row] of rows.entries()) {
    const then = recorded.commands[group][index]
    const now = await cases.observe(site, row)
    if (now.atLeast) now.atLeast = now.atLeast.filter((item) => then.atLeast.includes(item))
    expect.soft(now, row.run).toEqual(then)
  }
})

test('serve shows what build wrote with the same flags', async () => {
  const flags = cases.wordsOf(`${cases.siteFlags} --host 127.0.0.1 --open --no-panel`)
  const server = await serve(fresh(), ...flags)
  const { changed } = recorded.commands.build.find(({ run }) => run.includes('--out flags'))
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/b\/$/)
  for (const path of ['index.html', 'a/draft.html']) {
    // One script reloads the page. The panel would be a second.
    expect((await server.text(path)).replace(/<script.*?<\/script>/, '')).toBe(changed[`flags/${path}`])
  }
})

test('htmledit', async () => {
  expect(await cases.callBuild(build, fresh().root)).toEqual(recorded.build)
})

test('htmledit/text', () => {
  expect(cases.callText(text)).toEqual(recorded.text)
})

test('htmledit/vite', async () => {
  const site = fresh()
  await viteBuild(vite, site, { options: cases.viteOptions })
  expect(cases.viteOutput(site.root)).toEqual(recorded.vite)
})
