import { defineConfig } from 'vitest/config'

const shared = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  env: { SOURCE_DATE_EPOCH: '798645600' },
  unstubEnvs: true,
  // Tests run the built package as Node would, with its threads and native imports.
  server: { deps: { external: [/\/dist\/[^/]+\.js$/] } },
}

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/corpora/**'] } },
      { test: { ...shared, name: 'corpora', include: ['test/corpora/*.test.ts'] } },
    ],
  },
})
