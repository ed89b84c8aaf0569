import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { Script } from 'node:vm'

/**
 * Runs a large chunk of the bundle, which the build has wrapped in a function. Node 20 keeps no compiled code for
 * modules, and compiling is a fifth of a small build, so the package holds V8's for the Node that built it.
 */
export function runChunk(file: URL, imports: unknown[]): unknown[] {
  const stored = new URL(
    `compiled/${process.version}-${process.arch}-${file.pathname.split('/').pop()}.bin`,
    file,
  )
  const isRecording = process.env.HTMLEDIT_RECORD_CODE === '1'
  const cachedData = isRecording ? undefined : ifThere(stored)
  // The bundle is ASCII. V8 sets aside code that does not fit it, and compiles as usual.
  const script = new Script(readFileSync(file, 'latin1'), {
    filename: file.href,
    ...(cachedData && { cachedData }),
  })
  if (isRecording)
    process.once('exit', () => {
      mkdirSync(new URL('.', stored), { recursive: true })
      writeFileSync(stored, script.createCachedData())
    })
  return script.runInThisContext()(...imports)
}

function ifThere(file: URL): Buffer | undefined {
  try {
    return readFileSync(file)
  } catch {
    return undefined
  }
}
