import { EventEmitter } from 'node:events'
import { Readable } from 'node:stream'

const SIGNALS = ['SIGINT', 'SIGTERM']

/** Gives the way back. */
function replace(target, name, value) {
  const original = Object.getOwnPropertyDescriptor(target, name)
  Object.defineProperty(target, name, { value, configurable: true, writable: true })
  return () => (original ? Object.defineProperty(target, name, original) : delete target[name])
}

/** Runs the command line in this process, behind as much of a child process as the tests use. */
export function startInProcess(args, { cwd, env, input = '' }) {
  const before = {
    cwd: process.cwd(),
    env: { ...process.env },
    listeners: SIGNALS.flatMap((name) => process.listeners(name)),
  }
  const added = (signal) =>
    process.listeners(signal).filter((listener) => !before.listeners.includes(listener))
  const child = Object.assign(new EventEmitter(), {
    stdout: new EventEmitter(),
    stderr: new EventEmitter(),
    kill(signal) {
      if (!isOver) for (const listener of added(signal)) listener()
    },
  })
  const restorers = [
    replace(process, 'stdin', Readable.from([Buffer.from(input)])),
    ...['stdout', 'stderr'].map((name) =>
      replace(process[name], 'write', (text) => child[name].emit('data', text)),
    ),
  ]
  let isOver = false
  process.chdir(cwd)
  Object.assign(process.env, env)

  async function run() {
    try {
      await (await import('../src/cli/run.ts')).runCommandLine(args)
      return process.exitCode ?? 0
    } finally {
      isOver = true
      process.exitCode = undefined
      process.chdir(before.cwd)
      for (const restore of restorers) restore()
      for (const name of Object.keys(env)) if (!(name in before.env)) delete process.env[name]
      Object.assign(process.env, before.env)
      for (const signal of SIGNALS) for (const listener of added(signal)) process.off(signal, listener)
    }
  }
  run().then(
    (status) => child.emit('close', status),
    (thrown) => child.emit('error', thrown),
  )
  return child
}

/** What `spawnSync` would give. */
export async function runInProcess(args, options) {
  const child = startInProcess(args, options)
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output))
    child[name].on('data', (text) => {
      output[name] += text
    })
  const [status] = await EventEmitter.once(child, 'close')
  return { status, ...output }
}
