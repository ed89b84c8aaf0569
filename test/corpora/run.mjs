import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

const [folder, ...filters] = process.argv.slice(2)
if (!folder || !existsSync(resolve(folder, 'html-libwww'))) {
  console.error('Name the folder of corpora: npm run test:corpora -- ../shared/corpora')
  process.exit(2)
}
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'corpora', ...filters]
const env = { ...process.env, CORPORA: resolve(folder) }
process.exit(spawnSync(process.execPath, vitest, { env, stdio: 'inherit' }).status ?? 1)
