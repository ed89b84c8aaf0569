import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { defineConfig, type Plugin } from 'rolldown'
import manifest from './package.json' with { type: 'json' }
import { entries } from './src/system/entries.ts'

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
  .filter((name) => !inlined.includes(name))
  .map((name) => new RegExp(`^${name}($|/)`))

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

const themes: Plugin = {
  name: 'themes',
  writeBundle: () => cpSync('src/themes', 'dist/themes', { recursive: true }),
}

export default defineConfig({
  input: Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, `src/${path}`])),
  platform: 'node',
  external,
  plugins: [licences, asciiOnly, dropOldChunks, themes],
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
