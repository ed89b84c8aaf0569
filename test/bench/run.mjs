import assert from 'node:assert/strict'
import { appendFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { growing } from './growth.mjs'
import { inTurn, report } from './measure.mjs'
import { htmlPage, stemOf, writeFiles } from './pages.mjs'
import { realCases } from './real-sites.mjs'
import { assertSameText, scratch, siteOf, sitesOf } from './sites.mjs'
import { findEleventy, findHugo, htmledit, htmleditCommand, repository } from './tools.mjs'

const options = {
  runs: { type: 'string', default: '5' },
  corpora: { type: 'string' },
  keep: { type: 'boolean' },
}
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const runs = Number(values.runs)
const fewerRuns = Math.min(runs, 3)
const [hugo, eleventy] = [findHugo(), findEleventy()]

function compare(title, tools, count, setup, times = runs) {
  const sites = sitesOf(tools, count, setup)
  report(title, ...inTurn(sites, times))
  assertSameText(sites, count)
}

const cases = {
  cold: () => compare('Cold build, 4,000 pages', [htmledit, hugo, eleventy], 4000),

  few: () => compare('Cold build, 250 pages', [htmledit, hugo], 250),

  menu() {
    const count = 1000
    const items = Array.from(
      { length: count },
      (_, index) => `<li><a href="/${stemOf(index)}/">Page ${index}</a></li>`,
    )
    const written = `<nav><ul>\n${items.join('\n')}\n</ul></nav>`
    const sites = sitesOf([htmledit, hugo], count, { extra: written, hugoExtra: written })
    const made = siteOf(htmledit, count, { name: '&menu;', extra: '&menu;' })
    const [menu, template, peer] = inTurn([made, ...sites], runs)
    report('1,000 pages, each with a menu of all, written in the layout', template, peer)
    report('The same by &menu;, beside the menu written in Hugo’s layout', menu, peer)
    assertSameText(sites, count, 50)
  },

  large: () => compare('Cold build, 40,000 pages', [htmledit, hugo], 40_000, {}, fewerRuns),

  floor() {
    const command = [process.execPath, join(repository, 'test/bench/bare.mjs')]
    for (const count of [250, 4000, 40_000]) {
      const bare = { ...siteOf(htmledit, count), name: 'bare script', command }
      report(
        `Only reading, parsing and writing ${count} pages`,
        ...inTurn([bare, ...sitesOf([hugo], count)], fewerRuns),
      )
    }
  },

  second() {
    const [ours, ...peers] = sitesOf([htmledit, hugo], 4000)
    inTurn([ours], 1)
    const before = (root, run) => appendFileSync(join(root, `site/${stemOf(run * 7)}.md`), '\nEdited.\n')
    report(
      'Second build of 4,000 pages, one edited, beside a cold Hugo',
      ...inTurn([{ ...ours, before }, ...peers], runs),
    )
  },

  small() {
    const root = mkdtempSync(join(scratch, 'one-'))
    writeFiles(root, { 'site/index.md': '# Hello\n\nOne *page*.\n' })
    const node = { name: 'node -e 0', root, command: [process.execPath, '-e', '0'] }
    report(
      'One-page site, no config',
      ...inTurn([{ name: 'htmledit', root, command: htmledit.command }, node], runs * 4),
    )
  },

  scaling() {
    const files = {
      'site/posts/index.md':
        '---\ntitle: Posts\npaginate: { from: posts, size: 10 }\n---\n&pages;\n\n&pager;\n',
    }
    const sites = [40_000, 4000].map((count) =>
      siteOf(htmledit, count, { name: `${count} pages`, files, extra: '&pages(posts, limit=5);' }),
    )
    report(
      'Ten times the pages, with a listing in the layout and a paginated index',
      ...inTurn(sites, fewerRuns),
    )
  },

  growth() {
    for (const [name, filesFor] of Object.entries(growing)) {
      const sites = [20_000, 2000].map((count) => {
        const root = mkdtempSync(join(scratch, 'growth-'))
        writeFiles(root, filesFor(count))
        return { name: String(count), root, command: htmledit.command }
      })
      report(`Ten times the ${name}`, ...inTurn(sites, fewerRuns))
    }
  },

  rows() {
    const count = 10_000
    const rows = Array.from({ length: count }, (_, index) => [
      `Item ${index}`,
      `${index}.50`,
      `All about ${index}`,
    ])
    const body = '# &page.name;\n\n&page.about; costs *&page.price;*. [First](/shop/item-0/)\n'
    const each = `---\neach: data.products\npermalink: /shop/:name/\n---\n${body}`
    const records = rows.map(([name, price, about]) => ({ name, price, about }))
    const pages = records.map(({ name, price, about }, index) => [
      `site/shop/item-${index}/index.md`,
      `---\nname: ${name}\nprice: "${price}"\nabout: ${about}\n---\n${body}`,
    ])
    const [files, ...data] = Object.entries({
      '10,000 files': Object.fromEntries(pages),
      'rows of CSV': {
        'site/shop/product.md': each,
        'data/products.csv': `name,price,about\n${rows.join('\n')}\n`,
      },
      'items of JSON': {
        'site/shop/product.md': each,
        'data/products.json': JSON.stringify(records, null, 2),
      },
    }).map(([name, own]) => siteOf(htmledit, 0, { name, files: own }))
    const [peer, ...ours] = inTurn([files, ...data], fewerRuns)
    for (const result of ours) report(`A page for each of 10,000 ${result.name}`, result, peer)
    const last = ({ root }) => readFileSync(join(root, `_site/shop/item-${count - 1}/index.html`), 'utf8')
    for (const site of data) assert.equal(last(site), last(files))
  },

  plugins() {
    const using = (kind, name) =>
      siteOf(htmledit, 4000, {
        imports: `import plugin from '${name}'`,
        config: `pure: true, ${kind}: [plugin]`,
      })
    const sites = [
      using('rehype', 'rehype-external-links'),
      using('remark', 'remark-directive'),
      ...sitesOf([hugo], 4000),
    ]
    const [rehype, remark, peer] = inTurn(sites, fewerRuns)
    report('4,000 pages with rehype-external-links', rehype, peer)
    report('4,000 pages with remark-directive, which adds syntax', remark, peer)
  },

  html: () =>
    compare('4,000 HTML pages with an include', [htmledit, hugo, eleventy], 4000, {
      page: htmlPage,
      ending: 'html',
    }),

  ...(values.corpora ? realCases(values.corpora, hugo, runs) : {}),

  find() {
    const site = siteOf(htmledit, 4000, { name: 'htmledit build' })
    const search = {
      ...site,
      name: 'htmledit find',
      command: [...htmleditCommand, 'find', 'amber anchor', '--mode', 'string'],
    }
    report('A search of 4,000 pages', ...inTurn([search, site], runs))
  },

  huge() {
    const page = (index) =>
      `---\ntitle: Page ${index}\n---\n## Part\n\nA small page. [First](/${stemOf(0)}/)\n`
    report('200,000 small pages, in Node’s default heap', ...inTurn([siteOf(htmledit, 200_000, { page })], 1))
  },
}

const peers = [hugo, eleventy].filter(Boolean).map(({ name, version }) => `, ${name} ${version}`)
console.log(`${availableParallelism()} cores (${cpus()[0].model}), Node ${process.version}${peers.join('')}`)
if (!values.corpora) console.log('The real sites are left out. Name their parent folder with --corpora.')
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(cases)) {
    assert(name in cases, `The cases are ${Object.keys(cases).join(', ')}.`)
    cases[name]()
  }
} finally {
  if (values.keep) console.log(`\nThe sites are in ${scratch}`)
  else rmSync(scratch, { recursive: true, force: true })
}
