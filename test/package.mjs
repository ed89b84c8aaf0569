// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a newcomer would.
import assert from 'node:assert/strict'
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { stripVTControlCharacters } from 'node:util'

const repository = fileURLToPath(new URL('..', import.meta.url))
const scratch = fs.mkdtempSync(join(tmpdir(), 'htmledit-package-'))
const run = (cwd, file, ...args) =>
  execFileSync(file, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })

const TYPED = `import { build, defineConfig, defineModule, type Tree } from 'htmledit'
import { wrap } from 'htmledit/text'
import { type EntitiesOptions, rehypeConvert, rehypeEntities, rehypeText } from 'htmledit/unified'
import htmledit from 'htmledit/vite'
import { unified } from 'unified'

const module = defineModule({
  name: 'a',
  version: '1.0.0',
  entities: { year: ({ now, page }) => \`\${now.year} \${page.title}\` },
  stages: [() => (tree: Tree) => void tree.children.map((node) => node.type === 'startTag' && node.get('id'))],
})
// @ts-expect-error: the types must be real, and not \`any\`.
defineConfig({ urls: 'nice', modules: [module] })
const options: EntitiesOptions = { entities: { year: ({ now, args }) => now.year + Number(args.value) } }
const processor = unified().use(rehypeText, { unwrap: true }).use(rehypeEntities, options)
export const first = processor.parse('a').children[0]?.type
// @ts-expect-error: a table is given by its name.
processor.use(rehypeConvert, { table: 1 })
export const all = [htmledit({ urls: 'pretty' }), wrap('a').length, (await build({ modules: [module] })).pages[0]?.url]
`

async function previewOf(project) {
  const server = spawn(join(project, 'node_modules/.bin/htmledit'), ['serve', '--port', '0'], {
    cwd: project,
  })
  try {
    const address = await new Promise((resolve, reject) => {
      const watch = (data) => {
        const found = /http:\/\/[^\s/]+\//.exec(stripVTControlCharacters(String(data)))
        if (found) resolve(found[0])
      }
      server.stdout.on('data', watch)
      server.stderr.on('data', watch)
      server.on('exit', () => reject(new Error('htmledit serve stopped')))
    })
    return await (await fetch(address)).text()
  } finally {
    if (server.kill()) await once(server, 'exit')
  }
}

async function tryInstall(name, specifier) {
  const project = join(scratch, name)
  const read = (path) => fs.readFileSync(join(project, path), 'utf8')
  fs.mkdirSync(project)
  fs.writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }')
  run(project, 'npm', 'install', specifier)
  run(project, 'npx', 'htmledit', 'init')
  run(project, 'npx', 'htmledit', 'build', '--strict')
  assert.match(read('_site/index.html'), /Hello, world/)
  assert.match(await previewOf(project), /Hello, world/)

  fs.writeFileSync(
    join(project, 'vite.config.js'),
    "import htmledit from 'htmledit/vite'\nexport default { plugins: [htmledit()] }",
  )
  run(project, 'npx', 'vite', 'build')
  assert.match(read('dist/about/index.html'), /assets\/[^"]+\.css/)

  assert.ok(!fs.existsSync(join(project, 'node_modules/sharp')), 'sharp is optional')
  run(project, 'npm', 'install', '@types/node@20', 'sharp')
  fs.writeFileSync(join(project, 'typed.ts'), TYPED)
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'esnext', '--types', 'node']
  // The installed types lack what is marked @internal, so this shows that no built-in stage uses any of that.
  fs.cpSync(join(repository, 'src/stages'), join(project, 'stages'), { recursive: true })
  const files = ['typed.ts', 'htmledit.config.ts', 'stages/built-in.ts']
  run(project, join(repository, 'node_modules/.bin/tsc'), ...flags, '--allowImportingTsExtensions', ...files)

  const withNative = read('_site/blog/2026-01-12-entities/index.html')
  fs.rmSync(join(project, 'node_modules/@bruits'), { recursive: true })
  run(project, 'npx', 'htmledit', 'build', '--strict', '--force')
  assert.equal(read('_site/blog/2026-01-12-entities/index.html'), withNative)
  console.log(`The package works when installed from ${name}.`)
}

/** The starter must install htmledit from where the command's own copy came. */
function tryViteStarter(installer) {
  const project = join(scratch, 'starter')
  assert.match(
    run(installer, 'npx', 'htmledit', 'init', project, '--template', 'vite'),
    /npm install && npm run dev/,
  )
  run(project, 'npm', 'install')
  run(project, 'npm', 'run', 'build')
  assert.match(
    fs.readFileSync(join(project, 'dist/about/index.html'), 'utf8'),
    /assets\/logo-.*assets\/main-/s,
  )

  fs.rmSync(join(project, 'node_modules/vite'), { recursive: true })
  const { status, stderr } = spawnSync(join(project, 'node_modules/.bin/htmledit'), ['serve'], {
    cwd: project,
    encoding: 'utf8',
  })
  assert.equal(status, 1)
  assert.match(stderr.trim(), /^.*needs Vite 7 or 8\. Install it: npm install --save-dev vite.*$/)
  console.log('The Vite starter builds.')
}

try {
  process.env.SOURCE_DATE_EPOCH = '798645600'
  run(repository, 'npm', 'pack', '--pack-destination', scratch)
  const tarball = join(scratch, fs.readdirSync(scratch)[0])
  console.log(run(repository, 'npx', 'publint', 'run', '--strict', tarball))
  await tryInstall('a-tarball', tarball)
  tryViteStarter(join(scratch, 'a-tarball'))
  await tryInstall('git', `git+${pathToFileURL(repository)}`)
} finally {
  fs.rmSync(scratch, { recursive: true, force: true })
}
