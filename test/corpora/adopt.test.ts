import { expect, test } from 'vitest'
import { adoptedFrom } from '../adopt/adopting.ts'
import { project } from '../site.ts'
import { corpus } from './corpora.ts'

test.each([
  ['html-sb-admin', 'href="utilities-other.html"', 11],
  ['html-luajit', '>String Buffers</a>\n</li>', 13],
])('%s is adopted, with its menu in one template', async (name, markup, pages) => {
  const site = await adoptedFrom(project(), corpus(name, 'site'))
  expect(site.after).toEqual(site.before)
  const holders = Object.entries(site.templates).filter(([, text]) => text.includes(markup))
  expect(holders).toHaveLength(1)
  const [[file, text]] = holders
  const after = await site.rebuild({ [`templates/${file}`]: Buffer.from(`${text}<!-- edited -->`, 'latin1') })
  expect(Object.values(after).filter((page) => page.includes('<!-- edited -->'))).toHaveLength(pages)
})

test('html-libwww is adopted', async () => {
  const site = await adoptedFrom(project(), corpus('html-libwww'))
  expect(site.after).toEqual(site.before)
  expect(site.report.messages).toEqual([])
})

test('ssi-apache is adopted, with its includes expanded', async () => {
  const { report, after } = await adoptedFrom(project(), corpus('ssi-apache', 'site'))
  expect(report.identical).toBe(report.pages)
  expect(
    Object.keys(after).filter((path) => path.endsWith('.html') && after[path].includes('<!--#include')),
  ).toEqual([])
})
