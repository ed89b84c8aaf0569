import { error, Failure } from '../messages/message.ts'

const OLDEST_MAJOR = 7
const ADDERS = new Map([
  ['yarn', 'yarn add --dev'],
  ['pnpm', 'pnpm add --save-dev'],
  ['bun', 'bun add --dev'],
])

/** Vite is a peer, which some package managers leave out. */
export async function importVite(): Promise<typeof import('vite')> {
  const vite = await import('vite').catch((thrown: NodeJS.ErrnoException) => {
    if (!thrown.code?.endsWith('MODULE_NOT_FOUND') || !/["']vite["']/.test(thrown.message)) throw thrown
  })
  if (vite && Number.parseInt(vite.version, 10) >= OLDEST_MAJOR) return vite
  const manager = process.env.npm_config_user_agent?.split('/')[0] ?? ''
  const command = `${ADDERS.get(manager) ?? 'npm install --save-dev'} vite@8`
  const message = `htmledit serve needs Vite 7 or 8${vite ? `, and found ${vite.version}` : ''}.`
  throw new Failure(error('missing-package', message, `Install it: ${command}`))
}
