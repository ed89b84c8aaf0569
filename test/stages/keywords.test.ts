import { expect, test } from 'vitest'
import { renderOne } from '../site.ts'

const meta = (content, attribute = 'name') => `<meta ${attribute}="keywords" content="${content}">`

test.each([
  [
    '---\nkeywords: ribeye, Sirloin\n---\n<head><META NAME=Keywords CONTENT="sirloin, flank steak"><meta charset=utf-8></head>',
    { site: ['RIBEYE', 'a"b'] },
    `<head><meta charset=utf-8>${meta('ribeye,Sirloin,flank steak,a&quot;b')}</head>`,
  ],
  [
    '---\nkeywords: [a, 1]\n---\n<html><title>x</title>',
    { attribute: 'http-equiv' },
    `<html>${meta('a,1', 'http-equiv')}<title>x</title>`,
  ],
  [
    "<head><META content='a' NAME=keywords></head>",
    { site: 'b' },
    "<head><META content='a,b' NAME=keywords></head>",
  ],
  [`<head>${meta('a')}</head><body>${meta('b', 'http-equiv')}`, {}, `<head>${meta('a,b')}</head><body>`],
  [
    '<head><META NAME=keywords CONTENT="a,  b, a"></head>',
    {},
    '<head><META NAME=keywords CONTENT="a,  b, a"></head>',
  ],
  ['<!doctype html><header>x</header>', { site: 'a' }, `<!doctype html>${meta('a')}<header>x</header>`],
  ['<p>A fragment has no head', { site: 'a' }, '<p>A fragment has no head'],
])('%j with %j', async (source, keywords, expected) => {
  expect((await renderOne('a.html', source, { keywords })).html).toBe(expected)
})
