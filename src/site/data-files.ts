import { extname } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import type { DataFound } from '../entities/host.ts'
import { error, Failure, type Message, messagesOf, type Place, Refusal } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { DataFile } from '../source/data/data-file.ts'
import { claimantsOf, type DataNode, dataIn, listDataFolder } from '../source/data/data-folder.ts'
import { orderedMap } from '../source/data/key-order.ts'
import { readData } from '../source/data/read-data.ts'
import { hashOf } from '../system/fingerprint.ts'
import { isWithin, pathFrom } from '../system/paths.ts'
import { looseKey } from '../text/keys.ts'
import type { FactKind, Facts } from './facts.ts'
import type { SharedFiles } from './shared-files.ts'

/** Whoever asks for data, and so depends on it. */
export interface DataReader {
  record(kind: FactKind, subject?: string): unknown
  report(message: Message): void
}

/** For a look at the data on which no page depends. */
export const BYSTANDER: DataReader = { record() {}, report() {} }

/** The files of the data folder. Each is read when it is first asked for. */
export class DataFiles {
  readonly #config: ResolvedConfig
  readonly #files: SharedFiles
  readonly #facts: Facts
  readonly #read = new Map<DataNode, DataFile | Failure>()
  readonly #maps = new Map<DataNode, unknown>()
  readonly #listings = new Map<DataNode, DataNode[]>()
  #top: DataNode | undefined
  #isOutput: boolean | undefined

  constructor(config: ResolvedConfig, files: SharedFiles, facts: Facts) {
    this.#config = config
    this.#files = files
    this.#facts = facts
  }

  /** Throws for a file that cannot be read, and for a name that has two owners. */
  find(steps: readonly string[], reader: DataReader): DataFound {
    const { node, used, missing } = this.#follow(steps, reader)
    if (missing === undefined) return { value: this.#valueOf(node, reader), used }
    return { value: undefined, used, fix: () => this.#fixFor(missing, node, steps.slice(0, used), reader) }
  }

  /** Where a value that has been found stands. */
  placeOf(steps: readonly string[]): Place {
    const { node, used } = this.#follow(steps, BYSTANDER)
    return node.members
      ? { file: this.#nameOf(node) }
      : this.#file(node, BYSTANDER).placeOf(steps.slice(used))
  }

  /** Each data file, with the steps that lead to it. */
  list(folder: DataNode = this.#root(), steps: string[] = []): { steps: string[]; file: string }[] {
    return dataIn(folder).flatMap((node) =>
      node.members
        ? this.list(node, [...steps, node.name])
        : { steps: [...steps, node.name], file: this.#nameOf(node) },
    )
  }

  /** The fact `data`: who has a name in a folder, or with no name all that it holds. */
  fact(subject: string): string {
    const steps = subject.split('/')
    const name = steps.pop()
    let folder: DataNode | undefined = this.#root()
    for (const step of steps) folder = folder && claimantsOf(step, folder).find((node) => node.name === step)
    if (!folder || folder.fault) return folder?.fault?.message ?? ''
    const nodes = name ? (folder.members?.get(name) ?? []) : [...(folder.members?.values() ?? [])].flat()
    return hashOf(
      nodes.map(({ file, isData, members, fault }) => [file, isData, !members, fault?.message]).join(),
    )
  }

  #root(): DataNode {
    this.#top ??= listDataFolder(this.#config)
    return this.#top
  }

  #follow(steps: readonly string[], reader: DataReader): { node: DataNode; used: number; missing?: string } {
    const { root, out, data } = this.#config
    this.#isOutput ??= isWithin(out, data)
    if (this.#isOutput) {
      const message = `The output folder ${pathFrom(root, out)} ${out === data ? 'is' : 'contains'} the data folder.`
      throw new Refusal(error('unsafe-output', message, 'Choose a folder of its own, such as _site.'))
    }
    let node = this.#root()
    let used = 0
    for (; node.members && used < steps.length; used++) {
      const step = steps[used] as string
      this.#record(node, looseKey(step).replaceAll('/', '\\'), reader)
      const member = this.#ownerOf(step, node)
      if (!member) return { node, used, missing: step }
      node = member
    }
    return { node, used }
  }

  #record({ path, fault }: DataNode, name: string, reader: DataReader): void {
    reader.record('data', path + name)
    // Now, so that a thread which saw another listing is noticed.
    this.#facts.get(this.#facts.keyFor('data', path + name))
    if (fault) throw new Failure(fault)
  }

  #ownerOf(name: string, folder: DataNode): DataNode | undefined {
    const [owner, rival] = claimantsOf(name, folder)
    if (!owner || !rival) return owner
    const dotted = `data.${folder.path.replaceAll('/', '.')}${owner.name}`
    const message = `${this.#nameOf(owner)} and ${this.#nameOf(rival)} are both ${dotted}.`
    const file = this.#nameOf(rival.members ? owner : rival)
    throw new Failure(error('bad-data', message, 'Rename or remove one of them.', { file }))
  }

  #valueOf(node: DataNode, reader: DataReader): unknown {
    if (!node.members) return this.#file(node, reader).value
    this.#record(node, '', reader)
    if (!this.#listings.has(node)) {
      const members = dataIn(node)
      for (const { name } of members) this.#ownerOf(name, node)
      this.#listings.set(node, members)
    }
    // Every reader depends on every file, and is told of its faults.
    const entries = (this.#listings.get(node) as DataNode[]).map((member): [string, unknown] => [
      member.name,
      this.#valueOf(member, reader),
    ])
    if (!this.#maps.has(node)) this.#maps.set(node, orderedMap(entries))
    return this.#maps.get(node)
  }

  #file(node: DataNode, reader: DataReader): DataFile {
    if (node.fault) throw new Failure({ ...node.fault, severity: 'error' })
    reader.record('file', node.file)
    const read = this.#read.get(node) ?? this.#load(node)
    this.#read.set(node, read)
    if (read instanceof Failure) throw read
    for (const message of read.messages) reader.report(message)
    return read
  }

  #load(node: DataNode): DataFile | Failure {
    const name = this.#nameOf(node)
    try {
      const { text, messages } = this.#files.read(node.file)
      const read = readData(text, name)
      return { ...read, messages: [...messages, ...read.messages] }
    } catch (thrown) {
      return new Failure(messagesOf(thrown, name))
    }
  }

  #fixFor(name: string, folder: DataNode, before: readonly string[], reader: DataReader): string {
    this.#record(folder, '', reader)
    const other = folder.members?.get(looseKey(name))?.[0]
    if (other?.members) return `${this.#nameOf(other)} has no JSON, YAML, TOML, CSV or TSV file.`
    if (other) {
      const remedy = /^\.[cm]?[jt]s$/i.test(extname(other.file))
        ? 'Write its values as JSON, or import it in the config, under `site`'
        : 'Save it as CSV, TSV, JSON, YAML or TOML, with that ending'
      return `${this.#nameOf(other)} is not read as data. ${remedy}.`
    }
    const names = dataIn(folder).map((node) => node.name)
    return (
      didYouMean(name, names, (near) => `&${['data', ...before, near.replace(/[\s.]+/g, '-')].join('.')};`) ??
      `Add ${this.#nameOf(folder)}${name}.yml, or a .json, .toml or .csv file of that name.`
    )
  }

  #nameOf({ file, members }: DataNode): string {
    return (pathFrom(this.#config.root, file) || '.') + (members ? '/' : '')
  }
}
