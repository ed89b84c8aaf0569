// `vite build` as a ratio to `htmledit build`. Usage: node test/bench/vite.mjs [pages] [runs]
import { join } from 'node:path'
import { bundledSite, cli, repository } from './bundled-site.mjs'
import { inTurn, report } from './measure.mjs'

const [count = 4000, runs = 5] = process.argv.slice(2).map(Number)
const root = bundledSite(count)
const viteBuild = (name, folder) => ({
  name,
  root,
  command: [process.execPath, join(repository, 'node_modules', folder, 'bin/vite.js'), 'build'],
})
const [plain, ...withVite] = inTurn(
  [
    { name: 'htmledit build', root, command: [process.execPath, cli, 'build'] },
    viteBuild('vite build, Vite 8', 'vite'),
    viteBuild('vite build, Vite 7', 'vite7'),
  ],
  runs,
)
for (const result of withVite) report(`${count} pages that share a script and a stylesheet`, result, plain)
