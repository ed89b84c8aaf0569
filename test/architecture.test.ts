import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { repository, snapshot } from './site.ts'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const { exports, dependencies, peerDependencies } = JSON.parse(read('package.json'))
const publicEntries = Object.keys(exports).map((entry) => posix.join('htmledit', entry))
const layers = Array.from(
  read('site/docs/architecture.md').matchAll(/^\| `([a-z]+)\/` \|/gm),
  ([, name]) => name,
)
const sources = Object.entries(snapshot(join(repository, 'src'), 'utf8')).filter(
  ([path]) => path.endsWith('.ts') && !path.startsWith('themes/'),
)
const specifiersIn = (code) =>
  Array.from(code.matchAll(/(?:^(?:import|export|\})[^'\n]*from |\bimport\()'([^']+)'/gm), ([, to]) => to)

/** Each file's imports of our own files, type imports included. */
const graph = new Map(
  sources.map(([path, code]) => [
    path,
    specifiersIn(code).flatMap((to) => {
      if (publicEntries.includes(to)) return `${to.split('/')[1] ?? 'index'}.ts`
      return to.startsWith('.') ? posix.join(posix.dirname(path), to) : []
    }),
  ]),
)
const isEntry = (path) => !path.includes('/')

test('the architecture page lists every folder, and imports point down its list', () => {
  const layerOf = (path) => layers.indexOf(path.split('/')[0])
  const imports = [...graph]
    .filter(([from]) => !isEntry(from))
    .flatMap(([from, all]) => all.flatMap((to) => (isEntry(to) ? graph.get(to) : to)).map((to) => [from, to]))
  expect(layers.toSorted()).toEqual(
    readdirSync(join(repository, 'src')).filter((name) => !name.includes('.')),
  )
  expect(imports.length).toBeGreaterThan(500)
  expect(imports.filter(([from, to]) => layerOf(to) < layerOf(from))).toEqual([])
})

test('there is no cycle, even of types', () => {
  const done = new Set()
  const cyclesFrom = (path, trail) => {
    if (trail.includes(path)) return [[...trail.slice(trail.indexOf(path)), path].join(' → ')]
    if (done.has(path)) return []
    done.add(path)
    return graph.get(path).flatMap((next) => cyclesFrom(next, [...trail, path]))
  }
  expect([...graph.keys()].flatMap((path) => cyclesFrom(path, []))).toEqual([])
})

test('a folder is small enough to take in', () => {
  const folders = sources.map(([path]) => posix.dirname(path))
  expect([...new Set(folders)].filter((name) => folders.filter((each) => each === name).length > 16)).toEqual(
    [],
  )
})

test('a built-in stage imports only public entries, packages, and files of its own folder', () => {
  const packages = Object.keys({ ...dependencies, ...peerDependencies })
  const isAllowed = (to) =>
    publicEntries.includes(to) ||
    /^(?:node:|\.\/)/.test(to) ||
    packages.some((name) => `${to}/`.startsWith(`${name}/`))
  const imports = sources
    .filter(([path]) => /^stages\/.*\//.test(path))
    .flatMap(([path, code]) => specifiersIn(code).map((to) => [path, to]))
  expect(imports.length).toBeGreaterThan(40)
  expect(imports.filter(([, to]) => !isAllowed(to))).toEqual([])
})

test('the lock file has every platform’s native bindings, and no address', () => {
  const { packages } = JSON.parse(readFileSync(join(repository, 'package-lock.json'), 'utf8'))
  const locked = new Set(Object.keys(packages).map((path) => path.split('node_modules/').pop()))
  const optional = Object.values(packages).flatMap(({ optionalDependencies = {} }) =>
    Object.keys(optionalDependencies),
  )
  expect(optional).toContain('@bruits/satteri-darwin-arm64')
  expect(optional.filter((name) => !locked.has(name))).toEqual([])
  expect(Object.values(packages).filter(({ resolved }) => resolved)).toEqual([])
})
