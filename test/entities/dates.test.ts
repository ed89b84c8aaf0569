import { execFileSync } from 'node:child_process'
import { utimesSync } from 'node:fs'
import { expect, test } from 'vitest'
import { project, renderOne } from '../site.ts'

test.each([
  ['&date.short;', '4/23/95'],
  ['&date.abbr;', 'Sun, Apr 23, 1995'],
  ['&date.long;', 'Sunday, April 23, 1995'],
  ['&date;', 'Sunday, April 23, 1995'],
  ['&time;', '2:00 PM'],
  ['&time.long;', '2:00:00 PM'],
  ['&date.iso; &date.year;', '1995-04-23 1995'],
  ['&date(MMMM d, yyyy);', 'April 23, 1995'],
  ["&date('Week' W);", 'Week 16'],
  ['<html lang="fr">&date;', '<html lang="fr">dimanche 23 avril 1995'],
  ['---\nlang: de_DE\n---\n&date.short;', '23.04.95'],
  ['---\nlang: not a language\n---\n&date.short;', '4/23/95'],
])('%j gives %j', async (source, expected) => {
  expect((await renderOne('a.html', source)).html).toBe(expected)
})

test('the zone is the config’s, else UTC under SOURCE_DATE_EPOCH, else the machine’s', async () => {
  expect((await renderOne('a.html', '&time;', { timeZone: 'Asia/Tokyo', locale: 'en-GB' })).html).toBe(
    '23:00',
  )
  const site = project({ 'site/a.html': '<html>&date(z);' })
  await site.run(['build'], { env: { TZ: 'Asia/Tokyo' } })
  expect(site.read('a.html')).toBe('<html>UTC')
  await site.run(['build'], { env: { TZ: 'Asia/Tokyo', SOURCE_DATE_EPOCH: '' } })
  expect(site.read('a.html')).toBe('<html>Asia/Tokyo')
})

test.each([
  '1995-04-23',
  '1995/04/23',
  '23 Apr 1995',
  'April 23, 1995',
  '23.04.1995',
  '23/04/1995',
  '4/23/1995',
  '1995-04-23 14:00:00 -0700',
  'Sun, 23 Apr 1995 14:00:00 GMT',
  '1995-04-23T23:59',
])('%s is 23 April in any zone', async (typed) => {
  for (const timeZone of ['UTC', 'America/Los_Angeles']) {
    const { html } = await renderOne(
      'a.html',
      `---\ndate: ${typed}\n---\n&page.date; &page.date.iso; &page.date(yyyy);`,
      { timeZone },
    )
    expect(html).toBe('Sunday, April 23, 1995 1995-04-23 1995')
  }
})

test('a time with no offset prints as typed, even in an hour that the zone skips', async () => {
  const source =
    '+++\na = 2024-03-31T02:30:00\nb = 2024-03-31T12:00:00Z\nc = 2024-03-31\n+++\n&page.a.time; &page.b.time; &page.c.iso;'
  expect((await renderOne('a.html', source, { timeZone: 'Europe/Berlin' })).html).toBe(
    '2:30 AM 2:00 PM 2024-03-31',
  )
})

test('an ambiguous or impossible date is an error only where it is used', async () => {
  expect((await renderOne('a.md', '---\ndate: 03/04/1995\n---\nx')).messages).toEqual([])
  const { messages } = await renderOne(
    'a.md',
    '---\nx: 1995-02-30\ndate: 03/04/1995\n---\n&page.date; &page.x.long;',
  )
  expect(messages).toMatchObject([
    {
      code: 'ambiguous-date',
      line: 3,
      message: expect.stringContaining('3 April or March 4'),
      fix: 'Write 1995-04-03 or 1995-03-04.',
    },
    { code: 'bad-date', line: 2 },
  ])
})

test('modified is front matter’s, else the last commit’s, else the file’s', async () => {
  const page = '<html>&page.modified.iso;'
  const site = project({
    'site/--é "x".html': page,
    'site/b.html': page,
    'site/given.html': `---\nmodified: 2003-03-03\n---\n${page}`,
  })
  const git = (date, ...args) =>
    execFileSync('git', ['-c', 'user.name=T', '-c', 'user.email=t@example.com', ...args], {
      cwd: site.root,
      stdio: 'pipe',
      env: { ...process.env, GIT_COMMITTER_DATE: `${date}T12:00:00Z` },
    })
  git('2001-01-01', 'init')
  git('2001-01-01', 'add', '.')
  git('2001-01-01', 'commit', '-m', 'a')
  site.write({ 'site/b.html': `${page} ` })
  git('2002-02-02', 'commit', '-am', 'b')
  site.write({ 'site/new.html': page })
  utimesSync(site.path('site/new.html'), new Date('2004-04-04'), new Date('2004-04-04'))
  expect((await site.build()).messages).toEqual([])
  expect(site.files().map((name) => site.read(name).slice(6, 16))).toEqual([
    '2001-01-01',
    '2002-02-02',
    '2003-03-03',
    '2004-04-04',
  ])

  git('2001-01-01', 'clone', '--depth=1', `file://${site.root}`, 'shallow')
  expect((await site.build({ root: site.path('shallow') })).codes).toEqual(['shallow-clone'])
})

test('a language that has no dates falls back to the config’s, never the machine’s', async () => {
  const site = project({ 'site/a.html': '<html lang="tlh">&date;' })
  await site.run(['build'], { env: { LC_ALL: 'de_DE.UTF-8' } })
  expect(site.read('a.html')).toContain('Sunday, April 23')
})
