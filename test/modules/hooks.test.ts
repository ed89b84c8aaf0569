import { once } from 'node:events'
import { expect, test } from 'vitest'
import { buildSite, project, renderOne } from '../site.ts'

const named = (name, rest) => ({ name, version: '1.0.0', ...rest })
const boom = () => {
  throw new Error('boom')
}
const withLog = (log) => (name, rest) =>
  named(name, { init: () => log.push(`init ${name}`) && name, exit: () => log.push(`exit ${name}`), ...rest })

test('dependencies start first, a lazy module on first use, and all exit in reverse', async () => {
  const log = []
  const logged = withLog(log)
  const modules = [
    logged('user', {
      dependencies: { base: '1', lazy: '1' },
      entities: { x: async ({ use }) => `${await use('base')} ${await use('lazy')}` },
    }),
    logged('base'),
    logged('lazy', { loadAtBoot: false }),
    logged('unused', { loadAtBoot: false }),
  ]
  expect((await renderOne('a.html', '&x;, &x;', { modules })).html).toBe('base lazy, base lazy')
  expect(log).toEqual(['init base', 'init user', 'init lazy', 'exit user', 'exit lazy', 'exit base'])
})

test('an API is given only to modules that declared the dependency', async () => {
  const { messages } = await renderOne('a.html', '&x;', {
    modules: [named('a'), named('b', { entities: { x: ({ use }) => use('a') } })],
  })
  expect(messages).toMatchObject([
    { severity: 'error', message: expect.stringContaining('not among its dependencies') },
  ])
})

test('exit runs after a failed init and after a throwing exit', async () => {
  const log = []
  const logged = withLog(log)
  const { messages } = await renderOne('a.md', '', {
    modules: [logged('a'), logged('b', { exit: boom }), logged('c', { init: boom }), logged('d')],
  })
  expect(log).toEqual(['init a', 'init b', 'exit a'])
  expect(messages.map(({ message }) => message)).toEqual([
    'Module c 1.0.0: init threw: boom.',
    'Module b 1.0.0: exit threw: boom.',
  ])
})

test.each([
  [{ entities: { x: boom } }, 'entity &x;, for site/a.md,'],
  [{ stages: [() => boom] }, 'stages, for site/a.md,'],
  [{ remark: [() => boom] }, 'remark, for site/a.md,'],
  [{ rehype: [() => async () => boom()] }, 'rehype, for site/a.md,'],
  [{ prepare: boom }, 'prepare, for site/a.md,'],
  [{ generate: boom }, 'generate'],
  [{ finish: boom }, 'finish'],
])('a throw names the module, its version, the hook and the page', async (hooks, where) => {
  const { ok, messages } = await renderOne('a.md', hooks.entities ? '&x;' : '', {
    modules: [named('m', hooks)],
  })
  expect([ok, messages]).toMatchObject([
    false,
    [{ code: 'module-error', message: `Module m 1.0.0: ${where} threw: boom.` }],
  ])
})

test.each(['init: never', 'entities: { x: never }', 'stages: [() => never]', 'finish: never'])(
  '%s ends in an error, and exit still runs',
  async (hook) => {
    const site = project({
      'site/a.md': '&x;',
      'site/b.md': '&x;',
      'plugins/a.js': "export default { name: 'a', version: '1.0.0', exit() { console.log('exit') } }",
      'plugins/m.js': `const never = () => new Promise(() => {})\nexport default { name: 'm', version: '1.0.0', ${hook} }`,
    })
    expect(site.spawn(['build'])).toMatchObject({
      status: 1,
      stdout: 'exit\n',
      stderr: expect.stringMatching(/Module m 1\.0\.0: .*never finished/),
    })
  },
)

test('exit runs on Ctrl-C', async () => {
  const hooks =
    "exit() { console.log('exit') }, stages: [() => () => { console.log('ready'); return new Promise((done) => setTimeout(done, 1e6)) }]"
  const child = project({
    'site/a.md': '',
    'site/b.md': '',
    'plugins/m.js': `export default { name: 'm', version: '1.0.0', ${hooks} }`,
  }).start(['build'])
  await once(child.stdout, 'data')
  child.kill('SIGINT')
  const [[output], [code]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')])
  expect([String(output), code]).toEqual(['exit\n', 130])
})

test('prepare, generate and finish shape the site, and emitted files are tracked', async () => {
  const module = named('m', {
    prepare: async ({ path }) => (path === 'a.md' ? { permalink: '/moved/', title: 'Prepared' } : undefined),
    generate: ({ pages }) => [
      { path: 'made.md', value: `---\ntitle: Made\n---\n[${pages[0].title}](a.md) &page.title;` },
    ],
    finish: (build) =>
      build.emit('data/index.json', JSON.stringify(build.pages.map(({ url, title }) => [url, title]))),
  })
  const site = await renderOne('a.md', '', { modules: [module] })
  expect(site.read('made.html')).toBe('<p><a href="moved/">Prepared</a> Made</p>\n')
  expect(JSON.parse(site.read('data/index.json'))).toEqual([
    ['/moved/', 'Prepared'],
    ['/made.html', 'Made'],
  ])
  expect((await site.build({ modules: [{ ...module, finish: boom }] })).files()).toContain('data/index.json')
  expect((await site.build()).files()).toEqual(['a.html'])
})

test('what a stage keeps reaches finish from the cache too', async () => {
  const module = named('m', {
    pure: true,
    stages: [
      () => (tree, file) =>
        file.data.htmledit.keep({ nodes: tree.children.length, key: file.data.matter.key }),
    ],
    finish: async ({ pages, kept, emit }) => emit('kept.json', JSON.stringify(await kept(pages[0]))),
  })
  const site = await buildSite({ 'site/a.html': '---\nkey: v\n---\n<html>x' }, { modules: [module] })
  const again = await site.write({ '_site/kept.json': null }).build({ modules: [module] })
  expect([again.rendered, site.read('kept.json')]).toEqual([0, '{"nodes":2,"key":"v"}'])
})

test('a stage edits the light tree, and every other byte stays', async () => {
  const edit = () => (tree) => {
    for (const node of tree.children)
      if (node.type === 'startTag' && node.name === 'img') node.set('loading', `${node.get('alt')}"`)
    tree.children.push(
      { type: 'text', value: '<' },
      { type: 'element', tagName: 'a', properties: { href: 'a.md' }, children: [] },
    )
  }
  const { html } = await renderOne('a.md', '<IMG ALT=a&amp;b  >', {
    modules: [named('m', { stages: [edit] })],
  })
  expect(html).toBe('<IMG ALT=a&amp;b loading="a&amp;b&quot;"  >\n&lt;<a href="a.html"></a>')
})

test.each([
  ['stages', { type: 'raw', value: '&date.year;' }],
  ['stages', { type: 'text', value: '&date.year;' }],
  ['rehype', { type: 'text', value: '&date.year;' }],
  ['remark', { type: 'text', value: '&date.year;' }],
  ['remark', { type: 'html', value: '&date.year;' }],
])(
  '%s that run before entities see the page alone, and the %j that they add is expanded',
  async (kind, node) => {
    const seen = []
    const add = () => (tree) => {
      seen.push(JSON.stringify(tree, (key, value) => (key === 'origin' ? undefined : value)))
      tree.children.push({ ...node })
    }
    const modules = [named('m', { before: ['htmledit:entities'], [kind]: [add] })]
    const { html } = await renderOne(
      'a.md',
      '&amp;date; &date.iso; [x](&page.url;)',
      { modules },
      { 'templates/layout.html': 'LAYOUT &content;' },
    )
    expect(html.replaceAll('\n', '')).toBe('LAYOUT <p>&amp;date; 1995-04-23 <a href="/a.html">x</a></p>1995')
    expect(seen).toEqual([expect.not.stringContaining('LAYOUT')])
  },
)

test('a plugin’s message gets its true line, and a module’s log its name', async () => {
  const complain = () => (tree, file) => void file.message('No lists', tree.children[1], 'lint:no-list')
  const { messages } = await renderOne('a.md', '---\na: 1\n---\nx\n\n- y', {
    remark: [complain],
    modules: [named('m', { init: ({ log }) => log.warn('Careful') })],
  })
  expect(messages).toMatchObject([
    { code: 'no-list', file: 'site/a.md', line: 6 },
    { message: 'Module m 1.0.0: Careful' },
  ])
})

test('--profile lists each module', async () => {
  const site = project({
    'site/a.md': '',
    'plugins/m.js': "export default { name: 'mine', version: '1.0.0', init() {} }",
  })
  const { stderr } = await site.run(['build', '--profile'])
  for (const name of ['mine', 'htmledit:layout'])
    expect(stderr).toMatch(new RegExp(`^${name} +\\d+\\.\\d ms$`, 'm'))
})
