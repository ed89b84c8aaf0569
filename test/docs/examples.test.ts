import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { buildSite, renderOne, repository } from '../site.ts'

const pages = ['README.md', ...readdirSync(join(repository, 'site/docs')).map((name) => `site/docs/${name}`)]
const sections = pages.flatMap((page) =>
  readFileSync(join(repository, page), 'utf8')
    .split(/^(?=## )/m)
    .map((text) => ({ name: `${page}: ${text.split('\n', 1)[0]}`, text })),
)

// An example is a section's files, each a path and a code block, and what an output file "then has".
const examples = sections.filter(({ text }) => text.includes('` then has:'))

test.each(examples)('$name', async ({ text }) => {
  const blocks = [...text.matchAll(/^`(\S+)`( then has)?:\n\n```\w*\n([\s\S]*?)^```/gm)]
  const site = await buildSite(
    Object.fromEntries(blocks.filter(([, , isResult]) => !isResult).map(([, path, , code]) => [path, code])),
  )
  expect(site.messages).toEqual([])
  for (const [, path, isResult, code] of blocks)
    if (isResult) expect(site.text(path)).toContain(code.trimEnd())
})

test('each "Write | To get" row gets what it says', async () => {
  const tables = sections.filter(({ text }) => text.includes('| Write | To get |'))
  const rows = tables.flatMap(({ text }) => [...text.matchAll(/^\| `(.+)` \| (.+) \|$/gm)])
  expect(rows.length).toBeGreaterThan(5)
  const { html } = await renderOne('a.html', rows.map(([, source]) => source).join('\n'))
  expect(html.split('\n')).toEqual(rows.map(([, , result]) => result))
})
