import { expect, test } from 'vitest'
import { project, snapshot } from '../site.ts'

const pages = Object.fromEntries(
  Array.from({ length: 120 }, (_, index) => [
    `site/p/${1000 + index}.md`,
    `---\ncount: ${index % 9 === 0}\n---\n# Page ${index}\n\n&slow; &count(if=page.count); [next](${1001 + index}.md) &nope${index % 3};`,
  ]),
)

// The main thread waits in its first page until a worker has started, so both are sure to take part.
const logging = (name, rest) => `
import fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { threadId } from 'node:worker_threads'
const log = (what) => fs.appendFileSync('${name}.log', what + ' ' + threadId + '\\n')
const meet = async () => { while (process.env.MEET && !/entity [1-9]/.test(fs.readFileSync('pure.log', 'utf8'))) await sleep(5) }
let count = 0
export default { name: '${name}', version: '1.0.0', init: () => log('init'), exit: () => log('exit'), ${rest} }`

const files = {
  ...pages,
  'plugins/pure.js': logging(
    'pure',
    "pure: true, entities: { slow: async () => { log('entity'); await meet(); return 's' } }",
  ),
  'plugins/counter.js': logging('counter', 'entities: { count: () => ++count }'),
}
const linesOf = (site, name, what) =>
  site
    .text(`${name}.log`)
    .split('\n')
    .filter((line) => line.startsWith(what))

test('output and messages are the same for any number of threads', async () => {
  const [one, three] = [project(files), project(files)]
  const first = await one.run(['build', '--json', '--jobs', '1'])
  const second = await three.run(['build', '--json', '--jobs', '3'], { env: { MEET: '1' } })
  expect(second.stdout).toBe(first.stdout)
  expect(JSON.parse(first.stdout)).toMatchObject({ pages: 120, rendered: 120 })
  expect(snapshot(three.path('_site'))).toEqual(snapshot(one.path('_site')))

  expect(three.text('counter.log')).toBe('init 0\nexit 0\n')
  const threads = (what) =>
    linesOf(three, 'pure', what)
      .map((line) => line.slice(5))
      .sort()
  expect(threads('init').length).toBeGreaterThan(1)
  expect(threads('exit')).toEqual(threads('init'))
  expect(
    JSON.parse((await three.run(['build', '--json', '--jobs', '2'], { env: { MEET: '1' } })).stdout).rendered,
  ).toBe(14)
})

test('a stage that is not pure sees every page, in order, in one thread', async () => {
  const site = project({
    ...pages,
    'plugins/seer.js': logging('seer', 'stages: [() => (_tree, file) => log(file.stem)]'),
  })
  await site.run(['build', '--jobs', '4'])
  expect(linesOf(site, 'seer', '1')).toEqual(Array.from({ length: 120 }, (_, index) => `${1000 + index} 0`))
})

test('a hook that hangs in a thread is named', () => {
  const site = project({
    ...pages,
    'plugins/pure.js': logging(
      'pure',
      "pure: true, entities: { slow: async () => { log('entity'); await meet(); return threadId ? new Promise(() => {}) : '' } }",
    ),
  })
  const { status, stderr } = site.spawn(['build', '--jobs', '2', '--quiet'], { env: { MEET: '1' } })
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/Module pure 1\.0\.0: entity &slow;.* never finished/),
  ])
})

test('what the disk thread reads, parses and writes is what one thread makes', async () => {
  const bodies = [
    '# Plain é',
    '---\ntitle: T\n---\n*a* &page.title;',
    '+++\ntitle = "T"\n+++\n> [!NOTE]\n> b',
    '---\r\ntitle: T\r\n---\r\nc\r\n',
    '\uFEFF# Marked',
    '---\n\nA rule, and no front matter\n\n---\nd',
    '---\naliases: [old/N]\n...\ne\n\n---\nf',
    Buffer.from('caf\xE9', 'latin1'),
  ]
  const site = project({ 'site/long.md': `${'word '.repeat(80_000)}` })
  for (let index = 0; index < 408; index++) {
    const body = bodies[index % bodies.length]
    site.write({ [`site/${index}.md`]: typeof body === 'string' ? body.replace('/N', `/${index}`) : body })
  }
  const [helped, alone] = [await site.build(), await site.build({ jobs: 1, out: 'alone' })]
  expect(helped.messages).toEqual(alone.messages)
  expect(snapshot(site.path('_site'))).toEqual(snapshot(site.path('alone')))
})
