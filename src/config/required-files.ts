import { createRequire } from 'node:module'
import { hashOfFile } from '../system/fingerprint.ts'
import { packageFolderOf } from './resolver.ts'

const { cache } = createRequire(import.meta.url)
const remembered = new Set<string>()

/** The project's files that Node's own `require` loads, unseen by the bundler. Node keeps them for good. */
export class RequiredFiles {
  readonly hashes: Record<string, string> = {}

  /** Has Node forget those of earlier loaders, so that their edits take effect. */
  constructor() {
    for (const file of remembered) delete cache[file]
    remembered.clear()
  }

  /** Records all that is required until the function that it returns is called. */
  watch(): () => void {
    const before = new Set(Object.keys(cache))
    return () => {
      for (const file of Object.keys(cache)) {
        if (before.has(file) || packageFolderOf(file) || file.endsWith('.node')) continue
        this.hashes[file] = hashOfFile(file)
        remembered.add(file)
      }
    }
  }
}
