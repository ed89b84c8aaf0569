#!/usr/bin/env node
import { startEarly } from '../build/threads/early-start.ts'

const words = process.argv.slice(2)
startEarly(words)
const { runCommandLine, tuneEngine } = await import('./run.ts')
// Only now, since V8 sets aside the stored code once a flag has changed.
if (words[0] === 'build') tuneEngine()

for (const stream of [process.stdout, process.stderr]) {
  // The reader has gone, as with `| head`. The work still finishes, so no site is left half built.
  stream.on('error', (thrown: NodeJS.ErrnoException) => {
    if (thrown.code !== 'EPIPE' && thrown.code !== 'ERR_STREAM_DESTROYED') throw thrown
  })
}

await runCommandLine(words)

// A module may have left a timer running, so the process is ended, once its output has drained.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
)
process.exit()
