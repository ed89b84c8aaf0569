import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Script } from 'node:vm'
import { hashOf } from '../system/fingerprint.ts'
import { entryUrl, isOwnFile, ownImport } from '../system/own-files.ts'
import type { Bundle } from './bundle.ts'

// A capital or `type` marks a name that may be only a type, which the bundler must remove.
const OWN_IMPORT = /^import \{( *[a-z]\w*(?: *, *[a-z]\w*)*[, ]*)\} from ['"]htmledit['"];?/

/** The module of a built-in theme is one file, which imports only htmledit and Node. */
export function ownBundle(file: string): Bundle | undefined {
  if (!isAbsolute(file) || !isOwnFile(pathToFileURL(file).href)) return undefined
  const bytes = readFileSync(file)
  const body = bytes
    .toString()
    .replace(/(?<= from )'(htmledit[\w/]*)'$/gm, (_all, name: string) => JSON.stringify(ownImport(name)))
    .replace(/^export default /m, 'const loaded$ = ')
  return bundleOf(file, bytes, body)
}

/**
 * A file that is plain JavaScript and imports only htmledit, as most configs do, needs no bundler.
 * Loading that takes as long as rendering 300 pages.
 */
export function plainBundle(file: string): Bundle | undefined {
  if (!isAbsolute(file) || !/\.m?[jt]s$/.test(file)) return undefined
  try {
    const bytes = readFileSync(file)
    const [ownImport = '', names] = OWN_IMPORT.exec(bytes.toString()) ?? []
    const [before = '', after, ...more] = bytes
      .toString()
      .slice(ownImport.length)
      .split(/^export default /m)
    // With a `<`, TypeScript can also be valid JavaScript that means something else.
    if (
      !after ||
      more.length > 0 ||
      /^\s*(?:async|function|class)\b/.test(after) ||
      /<|\b(?:import|require|__dirname|__filename)\b/.test(before + after)
    )
      return undefined
    const body = `${before}const loaded$ = ${after}`
    // If the text is a script as it stands, its `export default` is in a string or a comment.
    if (!isScript(body) || isScript(`${before}export default ${after}`)) return undefined
    const imports = names ? `import {${names}} from ${JSON.stringify(entryUrl('index'))};` : ''
    return bundleOf(file, bytes, imports + body)
  } catch {
    return undefined
  }
}

function bundleOf(file: string, bytes: Buffer, body: string): Bundle {
  const code = `${body}\nexport default { default: loaded$ }`
  return { code, entry: file, inputs: { [file]: hashOf(bytes) }, pinned: [], loadsLate: false }
}

function isScript(code: string): boolean {
  try {
    return Boolean(new Script(code))
  } catch {
    return false
  }
}
