import { expect, test } from 'vitest'
import { buildSite, matter } from '../site.ts'

const menu = '<ul id="m"><li class="x"><a href="/a.html">A</a><li><a href="/b.html">B</a></ul>'

test.each([
  [undefined, '<li class="x"><a href="/a.html" aria-current="page">'],
  [false, '<li class="x"><a href="/a.html">'],
  [{ class: 'active' }, '<li class="x"><a href="/a.html" class="active">'],
  [{ class: 'active', aria: true }, '<li class="x"><a href="/a.html" class="active" aria-current="page">'],
  [{ class: 'on', on: 'li', within: '#m', first: true }, '<li class="on x"><a href="/a.html">'],
  [{ class: 'on', within: '#other' }, '<li class="x"><a href="/a.html">'],
  [[{ class: 'on', on: '.x' }, { aria: true }], '<li class="x on"><a href="/a.html" aria-current="page">'],
])('current: %j', async (current, marked) => {
  const files = { 'site/a.html': '<a href="/a.html">Own</a>', 'site/b.html': matter('current: false') }
  const site = await buildSite(
    { ...files, 'templates/layout.html': `<nav>${menu}</nav>&content;` },
    { current },
  )
  expect(site.read('a.html')).toBe(
    `<nav>${menu.replace('<li class="x"><a href="/a.html">', marked)}</nav><a href="/a.html">Own</a>`,
  )
  if (current !== undefined) expect(site.read('b.html')).toBe(`<nav>${menu}</nav>`)
})
