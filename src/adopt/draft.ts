import {
  constants,
  copyFileSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { runBuild } from '../build/build.ts'
import type { Message } from '../messages/message.ts'
import { encoderFor } from '../source/encoding/encoders.ts'
import { statOf } from '../system/fingerprint.ts'
import { CONFIG_FILE } from './install.ts'
import type { SiteFile } from './read-folder.ts'
import type { Doc } from './tokens.ts'

/** The project, in a folder of its own until it is proved. */
export class Draft {
  readonly root: string

  constructor(root: string) {
    this.root = root
    for (const folder of ['site', 'templates']) mkdirSync(join(root, folder), { recursive: true })
  }

  /** With its time, which a page may show. */
  copy({ path, file }: SiteFile): void {
    const target = this.#ready(`site/${path}`)
    copyFileSync(file, target, constants.COPYFILE_FICLONE)
    const { atime, mtime } = statSync(file)
    utimesSync(target, atime, mtime)
  }

  /** Returns its size, or undefined if its encoding cannot hold it. */
  write(path: string, text: string, { encoding, bom }: Pick<Doc, 'encoding' | 'bom'>): number | undefined {
    let bytes: Uint8Array
    try {
      bytes = Buffer.concat([bom, encoderFor(encoding).encode(text)])
    } catch {
      return undefined
    }
    writeFileSync(this.#ready(path), bytes)
    return bytes.length
  }

  remove(path: string): void {
    rmSync(join(this.root, path), { force: true })
  }

  async build(
    config: string,
    signal: AbortSignal | undefined,
    onProgress: (done: number, total: number) => void,
  ): Promise<Message[]> {
    writeFileSync(join(this.root, CONFIG_FILE), config)
    const { messages } = await runBuild({ root: this.root, checkLinks: false, signal }, { onProgress })
    return messages
  }

  output(path: string): Buffer | undefined {
    const file = join(this.root, '_site', path.normalize())
    return statOf(file)?.isFile() ? readFileSync(file) : undefined
  }

  #ready(path: string): string {
    const file = join(this.root, path)
    mkdirSync(dirname(file), { recursive: true })
    return file
  }
}
