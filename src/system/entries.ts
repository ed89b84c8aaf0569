/** Each file that is loaded by its path: its name in dist/, and its source under src/. */
export const entries = {
  index: 'index.ts',
  module: 'module.ts',
  text: 'text.ts',
  tree: 'tree.ts',
  unified: 'unified.ts',
  url: 'url.ts',
  vite: 'vite.ts',
  cli: 'cli/main.ts',
  'compiled-code': 'system/compiled-code.ts',
  worker: 'build/threads/render-worker.ts',
  'disk-worker': 'build/threads/disk-worker.ts',
  panel: 'preview/panel/main.ts',
} as const

/** Each is dozens of files, which load several times faster as one: `packed-<name>.js` in dist/. */
export const packedPackages: readonly string[] = [
  'hast-util-from-html',
  'hast-util-to-html',
  'hastscript',
  'mdast-util-to-hast',
  'property-information',
  'satteri',
  'smol-toml',
]
