import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { defineConfig, type Plugin } from 'rolldown'
import { parseAst } from 'rolldown/parseAst'
import { Visitor } from 'rolldown/utils'
import manifest from './package.json' with { type: 'json' }
import { entries, packedPackages } from './src/system/entries.ts'

// Every build loads these. One bundle starts several times faster than their hundreds of files.
const inlined = [
  'character-entities-html4',
  'commander',
  'entities',
  'fastest-levenshtein',
  'github-slugger',
  'htmlparser2',
  'luxon',
  'unified',
  'valibot',
  'vfile',
]

const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })
  .filter((name) => !inlined.includes(name) && !packedPackages.includes(name))
  .map((name) => new RegExp(`^${name}($|/)`))

// satteri's native part stays in its package, where its loader finds the binary for the machine.
const nativeParser: Plugin = {
  name: 'native-parser',
  resolveId: (id) => (id === '#binding' ? '\0binding' : undefined),
  load(id) {
    if (id !== '\0binding') return undefined
    const names = /\{[^}]*\}/.exec(readFileSync('node_modules/satteri/dist/binding.js', 'utf8'))
    return `import { createRequire } from 'node:module'
import { join } from 'node:path'
const load = createRequire(import.meta.url)
export const ${names} = load(join(load.resolve('satteri'), '../../index.js'))`
  },
}

const licences: Plugin = {
  name: 'licences',
  generateBundle(_options, bundle) {
    const folders = Object.values(bundle)
      .flatMap((chunk) => (chunk.type === 'chunk' ? chunk.moduleIds : []))
      .flatMap((id) => id.replaceAll('\\', '/').match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [])
    const notices = [...new Set(folders)].sort().map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))
      return `# ${folder.split('node_modules/').pop()}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`
    })
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.md', source: notices.join('\n\n') })
  },
}

// The types in dist/types are tsc's, so only the old chunks go.
const dropOldChunks: Plugin = {
  name: 'drop-old-chunks',
  writeBundle(_options, bundle) {
    for (const name of readdirSync('dist')) if (name.endsWith('.js') && !bundle[name]) rmSync(`dist/${name}`)
  },
}

// One character above ASCII has V8 hold and scan a whole file at two bytes a character.
const asciiOnly: Plugin = {
  name: 'ascii-only',
  generateBundle(_options, bundle) {
    const escaped = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
    for (const chunk of Object.values(bundle))
      if (chunk.type === 'chunk') chunk.code = chunk.code.replace(/[\u0080-\uFFFF]/g, escaped)
  },
}

type Edit = [start: number, end: number, text: string]

function edited(code: string, edits: Edit[]): string {
  const sorted = edits.toSorted(([one], [other]) => one - other)
  const pieces = sorted.map(([start, , text], at) => code.slice(sorted[at - 1]?.[1] ?? 0, start) + text)
  return pieces.join('') + code.slice(sorted.at(-1)?.[1] ?? 0)
}

// In Node 20, each `{ ...a, b }` gets a shape of its own, which slows all code that reads it. `{ ...null, ...a, b }` does not.
const steadyShapes: Plugin = {
  name: 'steady-shapes',
  generateBundle(_options, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== 'chunk' || chunk.name === 'panel') continue
      const edits: Edit[] = []
      new Visitor({
        ObjectExpression({ properties: [first, second] }) {
          if (second && first?.type === 'SpreadElement') edits.push([first.start, first.start, '...null, '])
        },
      }).visit(parseAst(chunk.code))
      chunk.code = edited(chunk.code, edits)
    }
  },
}

// See src/system/compiled-code.ts. Each of these chunks keeps its imports and exports, and its code moves to a script.
const compiledCode: Plugin = {
  name: 'compiled-code',
  generateBundle(_options, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (
        chunk.type !== 'chunk' ||
        !/^(?:building|reading|run)$/.test(chunk.name) ||
        chunk.code.length < 50_000
      )
        continue
      const [edits, statements, imported, exported]: [Edit[], string[], string[], [string, string][]] = [
        [],
        [],
        [],
        [],
      ]
      // These stay in the module, where a bundler that takes it in, as Vite does with its config, can follow them.
      const importers = ['(name) => import(name)']
      const textOf = ({ start, end }: { start: number; end: number }) => chunk.code.slice(start, end)
      new Visitor({
        ImportDeclaration(node) {
          edits.push([node.start, node.end, ''])
          statements.push(textOf(node))
          imported.push(...node.specifiers.map(({ local }) => local.name))
        },
        ExportNamedDeclaration(node) {
          edits.push([node.start, node.end, ''])
          for (const { local, exported: name } of node.specifiers)
            exported.push([textOf(local), textOf(name)])
        },
        ImportExpression({ start, end, source }) {
          const isLiteral = source.type === 'Literal'
          if (isLiteral) importers.push(`() => import(${textOf(source)})`)
          edits.push(
            isLiteral
              ? [start, end, `$imports[${importers.length - 1}]()`]
              : [start, start + 'import'.length, '$imports[0]'],
          )
        },
        MetaProperty: (node) =>
          void (node.meta.name === 'import' && edits.push([node.start, node.end, '$meta'])),
      }).visit(parseAst(chunk.code))
      const fileName = chunk.fileName.replace(/js$/, 'script.js')
      const locals = exported.map(([local]) => local)
      const source = `(function (${['$imports', '$meta', ...imported]}) { 'use strict';${edited(chunk.code, edits)}\nreturn [${locals}] })`
      this.emitFile({ type: 'asset', fileName, source })
      chunk.code = [
        ...statements,
        "import { runChunk as $run } from './compiled-code.js'",
        `const [${exported.map((_, at) => `$${at}_`)}] = $run(new URL('${fileName}', import.meta.url), [[${importers}], { url: import.meta.url }, ${imported}])`,
        `export { ${exported.map(([, name], at) => `$${at}_ as ${name}`)} }\n`,
      ].join('\n')
    }
  },
  closeBundle() {
    const site = mkdtempSync(join(tmpdir(), 'htmledit-'))
    try {
      rmSync('dist/compiled', { recursive: true, force: true })
      cpSync('src/themes/starters/plain', site, { recursive: true })
      const env = { ...process.env, HTMLEDIT_RECORD_CODE: '1' }
      spawnSync(process.execPath, [resolve('dist/cli.js'), 'build', '--quiet'], { cwd: site, env })
    } finally {
      rmSync(site, { recursive: true })
    }
  },
}

const themes: Plugin = {
  name: 'themes',
  writeBundle: () => cpSync('src/themes', 'dist/themes', { recursive: true }),
}

export default defineConfig({
  input: Object.fromEntries([
    ...Object.entries(entries).map(([name, path]) => [name, `src/${path}`]),
    ...packedPackages.map((name) => [`packed-${name}`, name]),
  ]),
  platform: 'node',
  checks: { bundlerTimings: false },
  external,
  plugins: [nativeParser, licences, asciiOnly, steadyShapes, compiledCode, dropOldChunks, themes],
  transform: { target: 'node20.19' },
  output: {
    dir: 'dist',
    comments: false,
    // Each group takes its imports with it, so a build loads a few files rather than forty.
    codeSplitting: {
      groups: [
        { name: 'starting', test: /[\\/]early-start\.ts$/, priority: 4 },
        { name: 'writing', test: /[\\/](?:writer|read-ahead|parse-ahead)\.ts$/, priority: 3 },
        { name: 'reading', test: /source[\\/]read-source\.ts$/, priority: 2 },
        { name: 'building', test: /build[\\/]build\.ts$/, priority: 1 },
      ],
    },
  },
})
