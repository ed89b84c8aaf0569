import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const repository = fileURLToPath(new URL('../..', import.meta.url))
export const htmleditCommand = [process.execPath, join(repository, 'dist/cli.js')]

const NOTE = '<aside><p>Every page includes this note.</p></aside>'
const layout = ({ title, keywords, content, date }) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${keywords}
<title>${title}</title>
</head>
<body>
<header><nav><a href="/">Home</a> <a href="/posts/s0/p0/">First</a></nav></header>
<main>
<h1>${title}</h1>
${content}
</main>
<footer>Built on ${date}</footer>
</body>
</html>
`

/** How each tool is set up to do the same work. */
export const htmledit = {
  name: 'htmledit',
  source: 'site',
  include: '&note;',
  command: [...htmleditCommand, 'build', '--quiet'],
  files: ({ imports = '', config = '', extra = '' } = {}) => ({
    'htmledit.config.ts': `import { defineConfig } from 'htmledit'\n${imports}\nexport default defineConfig({ urls: 'pretty', timeZone: 'UTC', ${config} })\n`,
    'templates/layout.html': layout({
      title: '&page.title;',
      keywords: '',
      content: `&content;${extra}`,
      date: '&date.long;',
    }),
    'templates/note.html': NOTE,
    'site/index.md': '---\ntitle: Home\n---\n',
  }),
}

export function findHugo() {
  const { stdout } = spawnSync('hugo', ['version'], { encoding: 'utf8' })
  if (!stdout) return void console.log('Hugo is missing, and is left out. Install it: apt-get install hugo')
  const pageWith = (extra) =>
    layout({
      title: '{{ .Title }}',
      keywords: '{{ with .Keywords }}<meta name="keywords" content="{{ delimit . "," }}">{{ end }}',
      content: `{{ .Content }}${extra}`,
      date: '{{ now.UTC.Format "Monday, January 2, 2006" }}',
    })
  return {
    name: 'Hugo',
    version: /v([\d.]+)/.exec(stdout)[1],
    source: 'content',
    include: '{{< note >}}',
    command: ['hugo', '--quiet', '--destination', '_site'],
    files: ({ highlights = false, hugoExtra = '' } = {}) => ({
      'config.toml': `disableKinds = ["taxonomy", "term", "section", "RSS", "sitemap", "robotsTXT", "404"]
[markup.highlight]\ncodeFences = ${highlights}
[markup.goldmark.extensions]\ntypographer = false
[markup.goldmark.renderer]\nunsafe = true\n`,
      'layouts/_default/single.html': pageWith(hugoExtra),
      'layouts/index.html': pageWith(hugoExtra),
      'layouts/shortcodes/note.html': NOTE,
    }),
  }
}

/** Fetches a peer into a temporary folder, once. */
function installed(name, specifier, path) {
  const folder = join(tmpdir(), `htmledit-bench-${name.toLowerCase()}`)
  const script = join(folder, 'node_modules', path)
  mkdirSync(folder, { recursive: true })
  if (!existsSync(script))
    spawnSync('npm', ['install', '--prefix', folder, specifier], { shell: process.platform === 'win32' })
  if (!existsSync(script)) return void console.log(`${name} could not be installed, and is left out.`)
  return { script, modules: join(folder, 'node_modules') }
}

export function findVitePress() {
  const { script, modules } = installed('VitePress', 'vitepress@1.6', 'vitepress/bin/vitepress.js') ?? {}
  return script && { name: 'VitePress', modules, command: [process.execPath, script, 'build', 'site'] }
}

export function findEleventy() {
  const { script } = installed('Eleventy', '@11ty/eleventy@3', '@11ty/eleventy/cmd.cjs') ?? {}
  if (!script) return undefined
  return {
    name: 'Eleventy',
    version: spawnSync(process.execPath, [script, '--version'], { encoding: 'utf8' }).stdout.trim(),
    source: 'src',
    include: '{% include "note.html" %}',
    command: [process.execPath, script, '--quiet'],
    files: () => ({
      'eleventy.config.mjs': `export default (config) => {
  config.addGlobalData('layout', 'layout.liquid')
  config.addGlobalData('today', new Date().toLocaleDateString('en-US', { dateStyle: 'full', timeZone: 'UTC' }))
  return { dir: { input: 'src' }, markdownTemplateEngine: false }
}`,
      'src/_includes/layout.liquid': layout({
        title: '{{ title }}',
        keywords: '<meta name="keywords" content="{{ keywords | join: "," }}">',
        content: '{{ content }}',
        date: '{{ today }}',
      }),
      'src/_includes/note.html': NOTE,
    }),
  }
}
