import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'

const APACHE = '/usr/sbin/apache2'
const MODULES = ['mpm_prefork', 'authz_core', 'mime', 'dir', 'include']

export const hasApache = existsSync(APACHE)

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Serves a project's `site` folder until the test ends. Gives a function from a path to its bytes, as Latin-1. */
export async function serveWithApache(root, zone = 'UTC') {
  const port = await freePort()
  const config = `ServerRoot "${root}"
ServerName localhost
Listen 127.0.0.1:${port}
PidFile apache.pid
ErrorLog apache.log
DefaultRuntimeDir "${root}"
User nobody
Group nogroup
${MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
TypesConfig /dev/null
DocumentRoot "${root}/site"
DirectoryIndex index.html index.shtml
AddType text/html .html .shtml .shtm
AddOutputFilter INCLUDES .html .shtml .shtm .inc
<Directory "${root}/site">
  Options IncludesNOEXEC
  SSILegacyExprParser on
</Directory>
`
  writeFileSync(join(root, 'apache.conf'), config)
  chmodSync(root, 0o755)
  // In a group of its own, since Apache signals its whole group when it stops.
  const server = spawn(APACHE, ['-f', join(root, 'apache.conf'), '-DFOREGROUND'], {
    detached: true,
    env: { TZ: zone },
    stdio: ['ignore', 'inherit', 'inherit'],
  })
  const exited = once(server, 'exit')
  onTestFinished(async () => {
    server.kill()
    await exited
  })
  const get = async (path) => {
    const response = await fetch(`http://127.0.0.1:${port}/${encodeURI(path)}`)
    return Buffer.from(await response.arrayBuffer()).toString('latin1')
  }
  while ((await get('').catch(() => undefined)) === undefined) {
    if (server.exitCode !== null) throw new Error('Apache did not start.')
    await sleep(50)
  }
  return get
}
