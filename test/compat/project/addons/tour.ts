import { relative } from 'node:path'
import { defineModule } from 'htmledit'

const titles = (pages) => pages.map(({ title }) => title).join('|')

/** What every hook has. */
async function basics({ use, resolve, config }) {
  const own = relative(config.root, resolve('own.txt')).replaceAll('\\', '/')
  return `${(await use('prices')).cod} ${own} ${config.base}`
}

/** What entities, stages and build hooks share. */
async function shared(context) {
  const { pages, site, now, read, list, urlOf, template } = context
  const { title, url, source, path, output, data } = pages.find((page) => page.path === 'blog/soup.md')
  return [
    await basics(context),
    [title, url, source, path, output, data.tags].join(' '),
    `${site.title} ${now.toISO()} ${read('lib/motto.txt').trim()}`,
    titles(list({ from: 'blog', sort: 'title', tag: 'Fish', offset: 1, limit: 1 })),
    `${urlOf('blog/soup.md')} ${urlOf('blog/soup/index.html')}`,
    `${template('post').source} ${template('post').data.layout}`,
  ].join('\n')
}

const stage = () => async (tree, file) => {
  const context = file.data.htmledit
  if (!file.data.matter.tour) return
  const { page, lookUp, keep, expand, applyTemplate, templateNames } = context
  const image = tree.children.find(({ type, name }) => type === 'startTag' && name === 'img')
  image.set('title', image.get('alt'))
  const { file: source, format, kind } = image.origin
  keep([
    await shared(context),
    `${page.title} ${await lookUp('site.days')} ${source} ${format} ${kind}`,
    [...new Set(tree.children.map(({ type }) => type))].sort().join(' '),
    templateNames().toSorted().join(' '),
  ])
  tree.children.push(...(await applyTemplate('box', await expand([{ type: 'text', value: 'a < b' }]))), {
    type: 'element',
    tagName: 'hr',
    properties: { id: 'hast' },
    children: [],
  })
}

const dropRules = () => (tree) => {
  tree.children = tree.children.filter(({ type }) => type !== 'thematicBreak')
}

let started

export default defineModule({
  name: 'tour',
  version: '2.0.0',
  description: 'Shows what each hook is given',
  requires: { htmledit: '>=0.1', node: '>=20', platform: ['linux', 'darwin', 'win32'], memoryMB: 16 },
  dependencies: { prices: '^1.1.0' },
  after: ['htmledit:keywords', 'absent'],
  before: ['htmledit:urls'],
  loadAtBoot: true,
  pure: true,
  async init(context) {
    started = await basics(context)
  },
  entities: {
    tour: async (context) =>
      `${context.page.path} ${context.args.value} ${context.args.key} ${await context.lookUp('page.lang')}\n${await shared(context)}`,
  },
  remark: [dropRules],
  stages: [stage],
  async prepare(page, context) {
    if (page.data.secret) return false
    if (page.data.tour) return { prepared: await basics(context) }
  },
  async generate(build) {
    const soup = build.pages.find(({ path }) => path === 'blog/soup.md')
    const facts = `${await shared(build)}\n${build.files.has('logo.svg')} ${build.dateOf(soup, 'date')}`
    return [
      { path: 'made.html', value: '<pre>&page.facts;</pre>\n', data: { facts, layout: false } },
      { path: 'soup-again.md', copyOf: soup, data: { title: 'Again', tags: [], aliases: [], layout: false } },
    ]
  },
  async finish(build) {
    const page = build.pages.find(({ data }) => data.tour)
    const soup = build.pages.find(({ path }) => path === 'blog/soup.md')
    const parts = [
      `init\n${started}`,
      `stage\n${(await build.kept(page)).join('\n')}`,
      `finish\n${await shared(build)}\n${build.files.has('made/index.html')} ${build.dateOf(soup, 'modified')}`,
      await build.contentOf(soup),
    ]
    build.emit('tour.txt', parts.join('\n\n'))
  },
  commands: {
    titles: {
      description: 'list the titles in a folder',
      async run(context) {
        const pages = (await context.loadPages()).filter(({ path }) => path.startsWith(context.args[0]))
        process.stdout.write(`${context.args} ${await basics(context)}\n${titles(pages)}\n`)
        return 3
      },
    },
  },
})
