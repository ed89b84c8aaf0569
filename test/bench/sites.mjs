import assert from 'node:assert/strict'
import { mkdtempSync, readFileSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { decodeHTML } from 'entities'
import { markdownPage, stemOf, writeFiles } from './pages.mjs'
import { repository } from './tools.mjs'

export const scratch = mkdtempSync(join(tmpdir(), 'htmledit-bench-'))

export function siteOf(
  tool,
  count,
  { page = markdownPage, ending = 'md', name = tool.name, files = {}, ...setup } = {},
) {
  const root = mkdtempSync(join(scratch, `${tool.name}-${count}-`))
  writeFiles(root, { ...tool.files(setup), ...files })
  for (let index = 0; index < count; index++)
    writeFiles(root, { [`${tool.source}/${stemOf(index)}.${ending}`]: page(index, count, tool.include) })
  if (setup.imports) symlinkSync(join(repository, 'node_modules'), join(root, 'node_modules'), 'junction')
  return { name, root, command: tool.command }
}

export const sitesOf = (tools, ...rest) => tools.filter(Boolean).map((tool) => siteOf(tool, ...rest))

/** Every page must have the same words, links and keywords from every tool. */
export function assertSameText(sites, count, step = 1) {
  const essenceOf = (root, index) => {
    const html = readFileSync(join(root, '_site', stemOf(index), 'index.html'), 'utf8')
    const text = decodeHTML(html.replace(/<[^>]*>/g, ' '))
      .replace(/\s+/g, ' ')
      .trim()
    return [text, html.match(/href="[^"]*"|name="keywords" content="[^"]*"/g)]
  }
  for (let index = 0; index < count; index += step) {
    for (const { root } of sites.slice(1))
      assert.deepEqual(essenceOf(sites[0].root, index), essenceOf(root, index))
  }
}
