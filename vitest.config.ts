import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const pathOf = (path: string) => fileURLToPath(new URL(path, import.meta.url))

const shared = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  unstubEnvs: true,
}
// Node itself loads htmledit, so that tests, configs and threads all get it in the same way.
const native = (path: RegExp) => ({ deps: { external: [path] } })
const env = { SOURCE_DATE_EPOCH: '798645600' }
const fromSource = `--import=${new URL('test/source-loader.mjs', import.meta.url)}`
const built = (name: string, include: string) => ({
  test: { ...shared, name, env, include: [include], server: native(/\/dist\/[^/]+\.js$/) },
})

const ofSource = (name: string, include: string[], exclude: string[] = []) => ({
  resolve: {
    alias: [
      { find: /^htmledit$/, replacement: pathOf('src/index.ts') },
      { find: /^htmledit\/(\w+)$/, replacement: pathOf('src/$1.ts') },
    ],
  },
  test: {
    ...shared,
    name,
    include,
    exclude,
    server: native(new RegExp(`^${pathOf('src/').replace(/\W/g, '.')}`)),
    isolate: false,
    // The limits must hold within a small heap.
    execArgv: [fromSource, '--max-old-space-size=1024'],
    env: { ...env, NODE_OPTIONS: fromSource, HTMLEDIT_CLI: pathOf('src/cli/main.ts') },
  },
})
// These fill the memory, encode pictures, start and kill processes, or build hundreds of times.
const SLOW = [
  'stages/images',
  'messages/limits',
  'build/threads',
  'build/random-edits',
  'modules/hooks',
  'output/output',
  'output/recovery',
  'source/git-dates',
  'docs/site',
].map((name) => `test/${name}.test.ts`)

export default defineConfig({
  test: {
    maxWorkers: '100%',
    forceRerunTriggers: [pathOf('src/**')],
    projects: [
      ofSource(
        'source',
        ['test/**/*.test.ts'],
        [...SLOW, 'test/corpora/**', 'test/browser/**', 'test/plugins/**', 'test/differential/**'],
      ),
      ofSource('slow', SLOW),
      built('browser', 'test/browser/*.test.ts'),
      built('corpora', 'test/corpora/*.test.ts'),
      built('differential', 'test/differential/*.test.ts'),
      built('plugins', 'test/plugins/*.test.ts'),
    ],
  },
})
