import { Readable } from 'node:stream'
import { vi } from 'vitest'

/** Runs the command line in this process, and gives what `spawnSync` would. */
export async function runInProcess(args, { cwd, env, input = '' }) {
  const { runCommandLine } = await import('../src/cli/run.ts')
  const before = { cwd: process.cwd(), env: { ...process.env } }
  const listeners = ['SIGINT', 'SIGTERM'].map((signal) => [signal, process.listeners(signal)])
  const output = { stdout: '', stderr: '' }
  const spies = [
    vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)])),
    ...Object.keys(output).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((text) => {
        output[name] += text
        return true
      }),
    ),
  ]
  process.chdir(cwd)
  Object.assign(process.env, env)
  try {
    await runCommandLine(args)
    return { status: process.exitCode ?? 0, ...output }
  } finally {
    process.exitCode = undefined
    process.chdir(before.cwd)
    for (const spy of spies) spy.mockRestore()
    for (const name of Object.keys(env)) if (!(name in before.env)) delete process.env[name]
    Object.assign(process.env, before.env)
    for (const [signal, kept] of listeners)
      for (const listener of process.listeners(signal))
        if (!kept.includes(listener)) process.off(signal, listener)
  }
}
