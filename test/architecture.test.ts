import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { repository, snapshot } from './site.ts'

const LAYERS = [
  'cli',
  'vite',
  'export',
  'stages',
  'modules',
  'entities',
  'search',
  'source',
  'text',
  'config',
]

test('imports point down the list of folders, never up', () => {
  const sources = Object.entries(snapshot(join(repository, 'src'), 'utf8')).filter(([path]) =>
    /\/.*\.ts$/.test(path),
  )
  const layerOf = (path) => LAYERS.indexOf(path.split('/')[0])
  const imports = sources.flatMap(([path, code]) =>
    Array.from(code.matchAll(/(?:from |import\()'(\.\.\/[^']+)'/g), ([, to]) => [
      path,
      posix.join(posix.dirname(path), to),
    ]),
  )
  expect(imports.length).toBeGreaterThan(200)
  expect(imports.filter(([from, to]) => layerOf(from) < 0 || layerOf(to) < layerOf(from))).toEqual([])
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
