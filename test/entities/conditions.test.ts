import { expect, test } from 'vitest'
import { matter, renderOne, said } from '../site.ts'

const front = `kind: news
count: 10
price: "9.50"
zero: 0
on: true
off: no
date: 1995-04-20T10:00
tags: Fish, C++
sizes: [S, 12]
dish: fish and chips
tricky: x or page.on
version: 1.10.2
people: { ann: 1 }
key: kind`
const judged = (conditions) =>
  renderOne(
    'a.html',
    matter(front, conditions.map((each) => `&if(${each});${each.length}&else;no&/if;`).join('\n')),
  )

const holding = `page.kind; not page.zero; not page.off; not page.missing; page.kind is news; page.kind == news; page.kind==news;
page.kind is not old; page.kind != old; not page.kind is old; page.kind is "news"; page.kind is 'news'; page.count is 10.0;
page.on is yes; page.missing is ""; page.missing is not x; page.missing is false; page.dish is "fish and chips";
page.dish is &page.dish;; page.dish has chip; page.sizes has S; page.sizes has 12; page.tags has fish; page.tags has C++;
page.people has ann; page.count above 9; page.price below 10; page.count is above 9; page.count above -1; page.version above 1.9.0;
page.date above 1995-04-19; page.date below 21 April 1995; page.date is 1995-04-20; page.date above 1995-04-20T09:00;
page.date below &date;; page.date.year is 1995; page.date above 1994; page.kind above m; page.on and page.kind; page.off or page.on;
page.off and page.off or page.on; page.on or page.off and page.off; page.on or page.kind is &nope;; page[page.key] is news;
page.&page.key; is news; "page.kind is news"; page.kind is not "a > (b"`
const failing = `page.zero; page.missing; not page.on; page.kind is News; page.kind is not news; page.kind is &page.tricky;;
page.sizes has 1; page.tags has C; page.missing has x; page.missing above 1; page.missing below 1; page.count below 9;
page.count above 10; page.date above 1995-04-20; page.on and page.off; page.off and page.kind is &nope;; loop.first; page.constructor`

test.each([
  ['hold', holding, (each) => String(each.length)],
  ['fail', failing, () => 'no'],
])('conditions that %s', async (_title, list, meant) => {
  const conditions = list.split(/(?<!&[\w.]+);\s+/)
  const result = await judged(conditions)
  expect(said(result)).toEqual([])
  const told = (results) => conditions.map((each, index) => `${each}: ${results[index]}`)
  expect(told(result.html.split('\n'))).toEqual(told(conditions.map(meant)))
})

test.each([
  '',
  'page.kind = news',
  'page.count > 3',
  'page.kind is',
  'page.on and',
  '!page.on',
  'page.on && page.off',
  'page.kind is a || page.on',
  'page.kind contains x',
  '(page.on)',
  'not',
])('a condition that cannot be read is an error that shows the form: %s', async (condition) => {
  const { messages, html } = await judged([condition])
  expect(messages).toMatchObject([
    { severity: 'error', code: 'bad-condition', line: 17, fix: expect.stringContaining('name is text') },
  ])
  expect(html).toBeUndefined()
})

test.each([
  ['kind is news', 'warning', 'page.kind'],
  ['page.dish is fish and chips', 'warning', 'quote'],
  ['&page.kind; is news', 'warning', 'no & before'],
  ['page.kind above 3', 'warning', 'two numbers'],
  ['page.kind is page.key', 'note', '&page.key;'],
])('a slip is false, and is told: %s', async (condition, severity, fix) => {
  const { messages, html } = await judged([condition])
  expect([html, messages]).toMatchObject(['no', [{ severity, fix: expect.stringContaining(fix) }]])
})

test('if= takes the same conditions, quoted or not', async () => {
  const page = `&page.kind(if=page.count above 9);,&page.kind(if="page.dish is 'fish and chips'");,&page.kind(if=page.zero == 1);`
  const result = await renderOne('a.html', matter(front, page))
  expect([result.html, result.codes]).toEqual(['news,news,', []])
})

test('[name] looks a key up by a value, which is never read as a name', async () => {
  const site = {
    words: { en: { more: 'More' }, 'a.b': { more: 'Dotted' } },
    list: ['x', 'y'],
    at: 1,
    key: 'a.b',
    names: { k: 'key' },
    row: { 'First name': 'Ann' },
  }
  const page =
    '&site.words[page.lang].more; &site.words[site.key].more; &site.list[site.at];&site.list[0]; &site[site.names.k]; &site.row.first-name;'
  for (const name of ['a.html', 'a.md']) {
    const result = await renderOne(name, page, { site })
    expect([result.html.replace(/<\/?p>\n?/g, ''), result.codes]).toEqual(['More Dotted yx a.b Ann', []])
  }
  const missing = await renderOne('a.html', '&site.words[page.author].more;', { site })
  expect(missing.messages).toMatchObject([
    { code: 'missing-value', fix: expect.stringContaining('page.author') },
  ])
})
