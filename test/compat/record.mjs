// Rewrites expected/, stored/ and recorded.yaml with what a release makes of project/.
// Usage: node test/compat/record.mjs <a built checkout of 744e515>
// It also takes back any expectation that a later commit corrected, so read the diff.
import assert from 'node:assert'
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { dump } from 'js-yaml'
import * as vite from 'vite'
import * as cases from './cases.mjs'

assert(process.argv[2], 'Name a built checkout of the release.')
const dist = resolve(process.argv[2], 'dist')
const load = (name) => import(pathToFileURL(join(dist, name)))
const commit = spawnSync('git', ['rev-parse', '--short=7', 'HEAD'], {
  cwd: dist,
  encoding: 'utf8',
}).stdout.trim()
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'htmledit-')))
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }))

function fresh() {
  const root = fs.mkdtempSync(join(scratch, 'project-'))
  cases.copyProject(root)
  Object.assign(process.env, cases.environment(root))
  const run = (args, { cwd = '.', input } = {}) =>
    spawnSync(process.execPath, [join(dist, 'cli.js'), ...args], {
      cwd: join(root, cwd),
      input,
      encoding: 'utf8',
    })
  function must(line) {
    const { status, stdout, stderr } = run(cases.wordsOf(line))
    assert.equal(status, 0, stderr)
    return stdout
  }
  const keep = (path, to) => fs.cpSync(join(root, path), join(cases.here, to), { recursive: true })
  return { root, run, must, keep }
}

for (const name of ['expected', 'stored']) fs.rmSync(join(cases.here, name), { recursive: true, force: true })
const clean = fresh()
clean.must('build --strict')
clean.keep('www', 'expected')

// stored/ holds what a used project has beyond project/ and expected/.
const used = fresh()
const gone = {
  'pages/gone.md': '---\nlayout: false\npermalink: /old/gone.html\naliases: [/went]\n---\nGone.\n',
  'pages/raw/gone.css': 'a { color: blue }\n',
}
for (const [path, text] of Object.entries(gone)) fs.writeFileSync(join(used.root, path), text)
used.must('build --strict')
for (const path of Object.keys(gone)) fs.rmSync(join(used.root, path))
fs.writeFileSync(join(used.root, 'www/went/mine.txt'), 'No build wrote this.\n')
used.must('replace Cod Haddock pages/mac.txt pages/blog --write')
const lastSearch = used.must('find soup pages/blog --mode whole --case-sensitive --international --source')

const usual = cases.filesIn(clean.root)
for (const [path, content] of Object.entries(cases.filesIn(used.root))) {
  const isNew = !(path in usual)
  const isReplaced = path.startsWith('pages/') && JSON.stringify(content) !== JSON.stringify(usual[path])
  if (isNew || isReplaced) used.keep(path, join('stored', path))
}
for (const name of fs.readdirSync(join(used.root, '.htmledit'))) {
  if (/^(manifest-\w+|undo|last-search)\.json$/.test(name))
    used.keep(`.htmledit/${name}`, `stored/.htmledit/${name}`)
}

const recorded = { commands: {}, lastSearch, text: cases.callText(await load('text.js')) }
for (const [group, rows] of Object.entries(cases.commands)) {
  const site = fresh()
  recorded.commands[group] = []
  for (const row of rows) recorded.commands[group].push(await cases.observe(site, row))
}
recorded.build = await cases.callBuild((await load('index.js')).build, fresh().root)

const { root } = fresh()
const plugin = (await load('vite.js')).default(cases.viteOptions)
await vite.build({ root, configFile: false, logLevel: 'silent', plugins: [plugin] })
recorded.vite = cases.viteOutput(root)

const yaml = dump(recorded, { lineWidth: -1, noRefs: true })
fs.writeFileSync(join(cases.here, 'recorded.yaml'), `# Written by record.mjs, from ${commit}.\n${yaml}`)
