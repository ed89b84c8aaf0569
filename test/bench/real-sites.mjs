import { appendFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { inTurn, report } from './measure.mjs'
import { writeFiles } from './pages.mjs'
import { scratch, siteOf } from './sites.mjs'
import { findVitePress, htmledit, htmleditCommand } from './tools.mjs'

function markdownIn(folder, change) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.md'))
  return names.map((name) => [
    name,
    change(readFileSync(join(folder, name), 'utf8'), dirname(join(folder, name))),
  ])
}

/** The cases that need `--corpora`. */
export function realCases(corpora, hugo, runs) {
  const blogOf = (tool, setup) => {
    // Hugo would take the posts' Zola shortcodes for its own.
    const posts = markdownIn(join(corpora, 'md-rust-blog'), (text) => text.replace(/\{\{(?=[<%])/g, '{ {'))
    const files = Object.fromEntries(posts.map(([name, text]) => [join(tool.source, 'blog', name), text]))
    return siteOf(tool, 0, { ...setup, files })
  }
  const highlighting = () => [
    blogOf(htmledit, { name: "engine: 'fast'", config: "highlight: { engine: 'fast' }" }),
    blogOf(htmledit, { name: 'Shiki', config: 'highlight: true' }),
  ]
  return {
    blog: () =>
      report(
        'md-rust-blog, 749 posts',
        ...inTurn(
          [htmledit, hugo].filter(Boolean).map((tool) => blogOf(tool)),
          runs,
        ),
      ),

    highlight() {
      const [fast, shiki, peer] = inTurn(
        [...highlighting(), ...(hugo ? [blogOf(hugo, { highlights: true })] : [])],
        runs,
      )
      for (const ours of [fast, shiki]) report('md-rust-blog with highlighting, Hugo’s on too', ours, peer)
    },

    layout() {
      const sites = [...highlighting(), blogOf(htmledit, { name: 'no highlighting' })]
      inTurn(sites, 1)
      const before = (root, run) => appendFileSync(join(root, 'templates/layout.html'), `<!-- ${run} -->\n`)
      const [fast, shiki, plain] = inTurn(
        sites.map((site) => ({ ...site, before })),
        runs,
      )
      for (const ours of [fast, shiki]) report('md-rust-blog after a layout edit', ours, plain)
    },

    docs() {
      // VitePress stops at a missing picture.
      const pages = markdownIn(join(corpora, 'docs-optimism/site'), (text, folder) =>
        text.replace(/!\[[^\]]*\]\((\.[^)]*)\)/g, (picture, path) =>
          existsSync(join(folder, path)) ? picture : '',
        ),
      )
      const [ours, theirs] = ['docs-', 'vitepress-'].map((name) => mkdtempSync(join(scratch, name)))
      for (const root of [ours, theirs]) writeFiles(join(root, 'site'), Object.fromEntries(pages))
      const peer = findVitePress()
      if (peer) symlinkSync(peer.modules, join(theirs, 'node_modules'), 'junction')
      writeFiles(theirs, {
        'site/.vitepress/config.mjs':
          "export default { ignoreDeadLinks: true, markdown: { html: false }, outDir: '../_site', cacheDir: '../resources' }",
      })
      const command = [...htmleditCommand, 'build', '--theme', 'docs', '--quiet']
      report(
        'docs-optimism with the docs theme and search, beside VitePress with no search',
        ...inTurn(
          [{ name: 'htmledit', root: ours, command }, ...(peer ? [{ ...peer, root: theirs }] : [])],
          Math.min(runs, 3),
        ),
      )
    },
  }
}
