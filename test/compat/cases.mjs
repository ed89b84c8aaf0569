// What record.mjs asks of the release, and compat.test.ts of today's code.
import { isUtf8 } from 'node:buffer'
import fs from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const here = fileURLToPath(new URL('.', import.meta.url))

export function copyProject(root) {
  fs.cpSync(join(here, 'project'), root, { recursive: true })
  // Git ignores the real name.
  fs.renameSync(join(root, 'packages'), join(root, 'node_modules'))
}

export const environment = (root) => ({
  SOURCE_DATE_EPOCH: '798645600',
  NO_COLOR: '1',
  XDG_CONFIG_HOME: join(root, 'home'),
  BROWSER: 'none',
})

/** Every file but htmledit's own state, in a form that is both readable and exact. */
export function filesIn(folder) {
  const paths = fs.readdirSync(folder, { recursive: true }).map((path) => path.replaceAll('\\', '/'))
  return Object.fromEntries(
    paths
      .filter((path) => !path.includes('.htmledit/') && fs.statSync(join(folder, path)).isFile())
      .sort()
      .map((path) => {
        const bytes = fs.readFileSync(join(folder, path))
        return [path, isUtf8(bytes) ? bytes.toString() : { latin1: bytes.toString('latin1') }]
      }),
  )
}

const pick = (object, keys) =>
  Object.fromEntries(keys.split(' ').flatMap((key) => (key in object ? [[key, object[key]]] : [])))
const hitOf = (hit) => pick(hit, 'path line column match excerpt span')
const matches = (text, pattern) => text.match(pattern) ?? []
const logged = (stderr) => matches(stderr, /noisy (?:init|exit|a,b).*/g)

const counts = ({ stdout, changed }) => ({
  ...pick(JSON.parse(stdout), 'pages rendered written messages'),
  changed,
})
const help = ({ stdout }) => ({
  atLeast: matches(stdout, /(?<=^ {2}(?:-\w, )?)(?!htmledit)[a-z-]+/gm).sort(),
})
const firstWords = ({ stdout }) => matches(stdout, /^\S+/gm)

function warnings({ stdout, stderr }) {
  // Only the module's own words are pinned.
  const messages = JSON.parse(stdout).messages.map((message) => ({
    ...pick(message, 'severity code fix file line column excerpt span pages firstPage'),
    message: /noisy.*/.exec(message.message)?.[0],
  }))
  return { messages: messages.sort((a, b) => (a.message < b.message ? -1 : 1)), logged: logged(stderr) }
}

const other = '--config small/other.config.mjs'
const noisy = '--config small/noisy.config.js'
export const siteFlags = `small/flags ${other} --base /b/ --encoding koi8-r`
const koi8 = (text) => Buffer.from(text.replaceAll('Ы', '\xf9').replaceAll('ы', '\xd9'), 'latin1')

/** A filter with the flags that all of them take. The first line is outside `--lines`. */
function inPlace(command, text) {
  const flags = `--write --lines 2- --as html --encoding koi8-r ${other}`
  return { run: `${command} a.txt ${flags}`, given: { 'a.txt': koi8(`${text}\r\n${text}\r\n`) } }
}

const steak = { 'steak.md': 'A **rib** eye, Rib Eye.\n\nSparerib eyelet, ribs für eyes.\n' }

/**
 * Each group runs in order, in a fresh copy of the project. The exit code, stdout and changed files must be
 * as recorded, unless `only` picks the part that is promised. Its `atLeast` list may grow.
 */
export const commands = {
  help: [
    { run: '--version', only: ({ stdout }) => ({ isVersion: /^\d+\.\d+\.\d+\S*\n$/.test(stdout) }) },
    { run: '--help', only: help },
    { run: 'help build', only: help },
    { run: 'replace --help', only: help },
    { run: 'build --no-such-flag' },
  ],
  init: [
    {
      run: 'init new',
      only: ({ changed }) => ({ atLeast: Object.keys(changed).map((path) => path.split('/')[1]) }),
    },
    { run: 'check --quiet', cwd: 'new' },
  ],
  build: [
    { run: 'build --strict --json', cwd: 'small', only: counts },
    { run: 'build --json', cwd: 'small', only: counts },
    { run: 'build --json --force --jobs 2', cwd: 'small', only: counts },
    { run: `build ${siteFlags} --drafts --out flags --jobs 1 --quiet` },
    { run: `build small/flags ${other} --base ./ --encoding koi8-r --out relative` },
    {
      run: 'build --profile',
      cwd: 'small',
      only: ({ stderr }) => ({ isTimed: stderr.includes('htmledit:') }),
    },
    { run: `check ${siteFlags} --drafts --jobs 1 --quiet --json`, only: counts },
    { run: 'check' },
  ],
  modules: [
    {
      run: 'modules',
      only: (result) => ({ atLeast: firstWords(result).filter((word) => /^[a-z]/.test(word)) }),
    },
    {
      run: 'modules --json',
      only({ stdout }) {
        const { modules, order, messages } = JSON.parse(stdout)
        const own = modules.filter(({ origin }) => origin !== 'built-in')
        const fates = own.map((module) =>
          Object.values(pick(module, 'name version origin file fate')).join(' '),
        )
        return { fates, messages, atLeast: order }
      },
    },
    { run: `modules ${other}`, only: ({ stdout }) => ({ hasMarker: stdout.includes('marker') }) },
    { run: 'titles blog/1995-03-01 --flag' },
    { run: `hush a b ${noisy}`, only: ({ stderr }) => ({ logged: logged(stderr) }) },
    { run: `check ${noisy} --json`, only: warnings },
    { run: `build ${noisy} --quiet`, only: ({ stderr, changed }) => ({ stderr, changed }) },
    { run: `build ${noisy} --strict` },
  ],
  entities: [
    {
      run: 'entities',
      cwd: 'small',
      only: (result) => ({ atLeast: firstWords(result).filter((word) => word[0] === '&') }),
    },
    {
      run: 'entities --json --config htmledit.config.ts --encoding koi8-r',
      only({ stdout }) {
        const rows = JSON.parse(stdout).filter(({ name }) =>
          /^(date\.iso|include|copyright|inline|footer|page\.tags)$/.test(name),
        )
        return { rows: rows.map((row) => pick(row, 'name origin value')) }
      },
    },
  ],
  find: [
    { run: 'find cod' },
    { run: 'find --again -l --case-sensitive' },
    { run: 'find "eye rib" steak.md --mode any', given: steak },
    { run: 'find "eye rib" steak.md --mode chars' },
    { run: 'find "eye rib" steak.md --mode words' },
    { run: 'find "rib eye" steak.md --mode string' },
    { run: 'find "rib eye" steak.md --mode whole --case-sensitive' },
    { run: 'find fur steak.md --json', only: ({ stdout }) => ({ hits: JSON.parse(stdout).map(hitOf) }) },
    { run: 'find fur steak.md --international' },
    { run: 'find color pages --source --files-with-matches' },
    { run: `find рыба small/flags ${other} --encoding koi8-r` },
  ],
  replace: [
    { run: 'replace "rib eye" "a*b*" steak.md --mode string', given: steak },
    { run: 'replace rib loin steak.md --mode whole --ignore-case --lines 1 --write' },
    { run: 'replace fur for steak.md --ignore-accents --write' },
    { run: 'replace --undo' },
    { run: 'replace "\\*\\*(\\w+)\\*\\*" _$1_ steak.md --regex --source --write' },
    { run: 'replace --undo', given: { 'steak.md': 'Edited since.\n' } },
    { run: `replace Рыба "щи & €" small/flags ${other} --encoding koi8-r --write` },
  ],
  keywords: [
    { run: 'keywords index.md' },
    {
      run: 'keywords pages/index.md --add peas "malt vinegar" --remove chips',
      only: ({ stdout, changed }) => ({ stdout, start: changed['pages/index.md'].split('\n# ')[0] }),
    },
    { run: 'keywords pages/blog/1995-03-03-hours.md --suggest' },
    { run: `keywords small/flags/index.html --add щи ${other} --encoding koi8-r` },
  ],
  filters: [
    { run: 'preprocess', input: 'Fish & <b>\nfür “Zoë”™ €\n\nTwo\n' },
    { run: 'preprocess --no-convert', input: '“a”\n' },
    { run: 'preprocess --reverse --table alternate', input: '<p>f&uuml;r (c)</p>\n' },
    { run: 'convert --table house', input: '“♥”\n' },
    { run: 'convert --reverse --as markdown', input: '"a" -- `"b"`...\n' },
    { run: 'encode', input: 'für 😀\n' },
    { run: 'encode --reverse', input: 'f&uuml;r &lt;\n' },
    { run: 'paragraphs --lines 1-2', input: 'a\nb\n\nc\n' },
    { run: 'unwrap --lines -2', input: 'a\nb\n\nc\nd\n' },
    { run: 'wrap --left 2 --right 12 --as text', input: 'one two three four five\n' },
    { run: 'strip', input: '<h1>A &amp; B</h1><script>x</script><ul><li>c<li>d</ul>\n' },
    { run: 'clean', input: '<p class=a><font size=2><span style="font-weight:bold">b</span></font></p>\n' },
    inPlace('preprocess', 'Ы & b'),
    inPlace('convert --table other', '<b title="ы">ы</b>'),
    inPlace('encode', '<!-- ы -->ы'),
    inPlace('paragraphs', 'ы'),
    inPlace('unwrap', 'ы\r\nb'),
    inPlace('wrap --right 8', '<b>ы one</b> two three'),
    inPlace('strip', '<b>ы</b>'),
    inPlace('clean', '<font>ы</font>'),
  ],
}

export const wordsOf = (line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''))

/** Runs one row of `commands`. `site` has `root` and `run`, as in ../site.ts. */
export async function observe(site, { run, cwd, input, given = {}, only }) {
  for (const [name, content] of Object.entries(given)) fs.writeFileSync(join(site.root, name), content)
  const before = filesIn(site.root)
  const { status, stdout, stderr } = await site.run(wordsOf(run), { cwd, input, env: environment(site.root) })
  const after = filesIn(site.root)
  const changed = Object.fromEntries(
    Object.keys({ ...before, ...after })
      .filter((path) => JSON.stringify(before[path]) !== JSON.stringify(after[path]))
      .map((path) => [path, after[path] ?? null]),
  )
  const { atLeast, ...exact } = only?.({ stdout, stderr, changed }) ?? { stdout, changed }
  return { run, status, ...exact, ...(atLeast && { atLeast: [...new Set(atLeast)] }) }
}

/** Calls every export of `htmledit/text`, with every option. */
export function callText(text) {
  const tables = { own: { '♥': 'love' } }
  const second = { as: 'html', lines: [2, 2] }
  const calls = [
    ['preprocess', '“a” & ü', { convert: false }],
    ['preprocess', '♥\n♥', { ...second, table: 'own', tables }],
    ['preprocess', '<p>a &amp; b(tm)</p>', { reverse: true }],
    ['convert', '♥\n<b title="♥">♥</b>', { ...second, table: 'own', tables }],
    ['convert', '1/2 -> (c)', { reverse: true, table: 'alternate' }],
    ['encode', 'ü\n<!--ü-->ü', second],
    ['encode', '&uuml;&amp;', { reverse: true }],
    ['wrap', 'one two three', { left: 2, right: 10 }],
    ['wrap', 'a b c\n<b>a b</b> c', { ...second, right: 3 }],
    ['paragraphs', 'a\nb', second],
    ['unwrap', '# a\nb\nc\n\nd\ne', { as: 'markdown', lines: [1, 3] }],
    ['strip', '<i>a</i>\n*<i>b</i>*', { as: 'markdown', lines: [2, 2] }],
    ['clean', '<font>a</font>\n<font>b</font>', second],
    ['find', '<p>f&uuml;r furs</p>', 'fur', { as: 'html', mode: 'words' }],
    [
      'find',
      '<a id="Für für fur">',
      'für',
      { as: 'html', source: true, caseSensitive: true, international: true },
    ],
    [
      'replace',
      'fur\nFür furs',
      'fur',
      'a < b',
      { ...second, mode: 'whole', ignoreCase: true, ignoreAccents: true },
    ],
    ['replace', '<b>a</b>', '<(/?)b>', '<$1i>', { as: 'html', regex: true, source: true }],
  ]
  return calls.map(([name, ...args]) => {
    const result = text[name](...args)
    return {
      call: `${name}(${JSON.stringify(args).slice(1, -1)})`,
      result: name === 'find' ? result.map(hitOf) : result,
    }
  })
}

/** Calls `build` with every option. */
export async function callBuild(build, root) {
  const small = join(root, 'small')
  const calls = [
    {
      root: small,
      config: false,
      out: 'api',
      url: 'https://example.com/docs/',
      feed: false,
      force: true,
      jobs: 1,
    },
    {
      root: small,
      config: join(small, 'other.config.mjs'),
      source: 'flags',
      encoding: 'koi8-r',
      drafts: true,
    },
    { config: join(small, 'noisy.config.js'), strict: true },
    { root: small, signal: AbortSignal.abort() },
    { root: small, urls: 'neither' },
  ]
  const results = []
  for (const options of calls) {
    const { ok, pages, rendered, written, messages } = await build(options)
    const codes = [...new Set(messages.map(({ code }) => code))].sort()
    results.push(ok ? { ok, urls: pages.map(({ url }) => url), rendered, written, codes } : { ok, codes })
  }
  return { results, sitemap: fs.readFileSync(join(small, 'api/sitemap.xml'), 'utf8') }
}

export const viteOptions = {
  config: 'small/other.config.mjs',
  drafts: true,
  strict: true,
  source: 'app',
  site: { title: 'App' },
}

/** Hashes and compiled code are Vite's, and change with it. */
export function viteOutput(root) {
  const unhashed = (text) => text.replace(/-[\w-]{8}(?=\.(?:js|css))/g, '-HASH')
  const files = filesIn(join(root, 'dist'))
  return { names: Object.keys(files).map(unhashed).sort(), page: unhashed(files['index.html']) }
}
