import type { ResolvedConfig } from '../config/settings.ts'
import type { DataFound } from '../entities/host.ts'
import type { Message } from '../messages/message.ts'
import { listFiles } from '../source/discover.ts'
import type { FactKind } from './facts.ts'
import type { SharedFiles } from './shared-files.ts'

/** Whoever asks for data, and so depends on it. */
export interface DataReader {
  record(kind: FactKind, subject?: string): unknown
  report(message: Message): void
}

/** The files of the data folder. Each is read when it is first asked for. */
export class DataFiles {
  readonly #config: ResolvedConfig
  readonly #files: SharedFiles

  constructor(config: ResolvedConfig, files: SharedFiles) {
    this.#config = config
    this.#files = files
  }

  find(steps: readonly string[], reader: DataReader): DataFound {
    const { files } = listFiles(this.#config.data, this.#config, () => false)
    const found = files.find(({ path }) => path === `${steps[0]}.json`)
    if (!found) return { value: undefined, used: 0 }
    reader.record('file', found.file)
    return { value: JSON.parse(this.#files.read(found.file).text), used: 1 }
  }
}
