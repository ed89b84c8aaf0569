import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { expect, test, vi } from 'vitest'
import { project, snapshot } from '../site.ts'

const pages = { 'a.md': 'cat a', 'b.md': 'cat b', 'c.md': 'cat c' }
const CATS = ['replace', 'cat', 'cats', '--write']
const DOGS = ['replace', 'cat', 'dog', '--write']
const UNDO = ['replace', '--undo']
const siteOf = () =>
  project(Object.fromEntries(Object.entries(pages).map(([name, text]) => [`site/${name}`, text])))

/** A project as a kill would leave it, just before `page` is put in place. */
async function killed(site, args, page) {
  const rename = fs.renameSync
  let left = {}
  const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (String(to).endsWith(page)) left = snapshot(site.root)
    rename(from, to)
  })
  syncBuiltinESMExports()
  await site.run(args).finally(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
  expect(Object.keys(left)).toContainEqual(expect.stringMatching(/^site\/\..*tmp$/))
  return project(left)
}

test.each([
  ['a killed run', [[CATS, 'b.md']]],
  ['a killed run, run again', [[CATS, 'b.md'], [CATS]]],
  ['a killed run, then another', [[CATS, 'c.md'], [DOGS]]],
  [
    'two killed runs',
    [
      [CATS, 'c.md'],
      [DOGS, 'b.md'],
    ],
  ],
  ['a killed undo', [[CATS], [UNDO, 'b.md']]],
  ['a killed undo, then another run', [[CATS], [UNDO, 'b.md'], [DOGS]]],
])('--undo takes back all of %s', async (_name, steps) => {
  let site = siteOf()
  for (const [args, page] of steps) {
    if (page) site = await killed(site, args, page)
    else await site.run(args)
  }
  expect((await site.run(UNDO)).status).toBe(0)
  expect(snapshot(site.path('site'))).toEqual(pages)
})

test('a second try finishes the run, changes no file twice, and is not joined to the next', async () => {
  const site = await killed(siteOf(), CATS, 'b.md')
  const finished = { 'a.md': 'cats a', 'b.md': 'cats b', 'c.md': 'cats c' }
  expect((await site.run(CATS)).stderr).toContain('cut short')
  expect(snapshot(site.path('site'))).toEqual(finished)
  await site.run(DOGS)
  await site.run(UNDO)
  expect(snapshot(site.path('site'))).toEqual(finished)
})

test('a half-done record of the first release is carried on', async () => {
  const site = await killed(siteOf(), DOGS, 'b.md')
  const { version, files } = JSON.parse(site.text('.htmledit/undo.json'))
  await site.write({ '.htmledit/undo.json': JSON.stringify({ version, files }) }).run(DOGS)
  await site.run(UNDO)
  expect(snapshot(site.path('site'))).toEqual(pages)
})
