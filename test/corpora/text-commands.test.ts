import fs from 'node:fs'
import { join } from 'node:path'
import { find, preprocess, replace, strip, unwrap, wrap } from 'htmledit/text'
import { markdownToHtml } from 'satteri'
import { expect, test } from 'vitest'
import { project, snapshot } from '../site.ts'

const corpus = (...names) => join(process.env.CORPORA, ...names)
const wordsOf = (text) => text.trim().split(/\s+/).join(' ')

test.each([
  ['11-0.txt', /^Alice was beginning to get very tired .*without pictures or conversations\?’\r$/m],
  ['4650-8.txt', /^Il y avait en Vestphalie, dans le château .{200,}\r$/m],
])('%s unwraps, wraps and preprocesses', async (name, paragraph) => {
  const site = project()
  const book = corpus('text', name)
  const unwrapped = (await site.run(['unwrap', book])).stdout
  expect(unwrapped).toMatch(paragraph)
  expect(wordsOf(unwrap(wrap(unwrapped, { left: 4, right: 60 })))).toBe(wordsOf(unwrapped))
  const html = (await site.run(['preprocess', '--no-convert', book])).stdout
  expect(html).not.toMatch(/[\xA0-\xFF\uFFFD\uFEFF]/)
  expect(wordsOf(preprocess(html, { reverse: true, convert: false }))).toBe(wordsOf(unwrapped))
  expect(wordsOf(strip(html))).toBe(wordsOf(unwrapped))
})

test('replace changes only its matches in html-libwww, and undo restores every byte', async () => {
  const site = project()
  fs.cpSync(corpus('html-libwww'), site.path('site'), { recursive: true })
  for (const path of ['', ...fs.readdirSync(site.path('site'), { recursive: true })])
    fs.chmodSync(site.path(join('site', path)), 0o755)
  const before = snapshot(site.path('site'))
  const hits = JSON.parse(
    (await site.run(['find', 'Library', '--json', '--mode', 'string', '--case-sensitive'])).stdout,
  )
  expect(hits.length).toBeGreaterThan(500)
  for (const { path, line, column } of hits)
    expect(before[path.slice(5)].split(/\r\n?|\n/)[line - 1].slice(column - 1)).toMatch(/^Library/)

  expect((await site.run(['replace', 'Library', 'QZQ', '--write'])).stderr).toContain(
    `Made ${hits.length} replacements`,
  )
  const after = Object.entries(snapshot(site.path('site')))
  expect(
    Object.fromEntries(
      after.map(([path, text]) => [path, text === before[path] ? text : text.replaceAll('QZQ', 'Library')]),
    ),
  ).toEqual(before)
  expect((await site.run(['replace', '--undo'])).status).toBe(0)
  expect(snapshot(site.path('site'))).toEqual(before)
})

test('wrapping and replacing leave real Markdown as it renders', () => {
  const rendered = (markdown) => wordsOf(markdownToHtml(markdown.replace(/^\+\+\+.*?\n\+\+\+/s, '')).html)
  const posts = Object.entries(snapshot(corpus('md-rust-blog'), 'utf8')).filter(
    ([path, text]) => path.endsWith('.md') && !/\p{sc=Han}/u.test(text),
  )
  expect(posts.length).toBeGreaterThan(700)
  const as = 'markdown'
  for (const [path, post] of posts) {
    expect(rendered(wrap(post, { as, right: 40 })), path).toBe(rendered(post))
    expect(rendered(unwrap(post, { as })), path).toBe(rendered(post))
    for (const { match } of find(post, 'compiler', { as, mode: 'words' }))
      expect(match.toLowerCase(), path).toBe('compiler')
    expect(replace(post, 'compiler', 'QZQ', { as }).replaceAll('QZQ', 'compiler'), path).toBe(post)
  }
})
