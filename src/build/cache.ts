import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import type { Scan } from '../indexing/scan-page.ts'
import type { Message } from '../messages/message.ts'
import { outputId } from '../output/manifest.ts'
import type { Project } from '../project/open-project.ts'
import type { Facts } from '../site/facts.ts'
import { hashOf } from '../system/fingerprint.ts'
import { replaceState, statePath } from '../system/state.ts'
import type { MemoryPlace } from './memories.ts'
import { Memories } from './memories.ts'

const FORMAT = 1
// A large site's cache would not fit in one string.
const ROWS_PER_LINE = 1000
const CHECKSUM_LENGTH = 27
const NEWLINE = 10
const SAME = 1
const CHANGED = 2

/** What a build needs in order to skip a page, and still report and check it. */
export interface PageRecord {
  /** Covers the page's text and its entry in the index. */
  identity: string
  /** The facts that it read, by number. */
  reads: number[]
  /** The output file's signature. */
  output: string
  messages?: Message[] | undefined
  kept: Record<string, unknown>
  memory?: MemoryPlace | undefined
}

interface Tables {
  scans: Map<string, Scan>
  pages: Map<string, PageRecord>
  /** The signatures of a copied file and of its copy. */
  assets: Map<string, string>
  /** Each fact's key and value. A fact's number is its position. */
  facts: Map<string, string>
}

/** A null value removes the row. */
type Row = [table: keyof Tables, key: string, value: unknown]

// Facts are written first, so that a file which is cut short has no page without them.
const emptyTables = (): Tables => ({
  facts: new Map(),
  scans: new Map(),
  pages: new Map(),
  assets: new Map(),
})

/** One output folder's last build. It can always be thrown away: a damaged one, or another version's, is. */
export class Cache {
  /** What the last build left. */
  readonly before: Tables
  /** What this build has made or confirmed. A row that is still right is the same object in both. */
  readonly after: Tables = emptyTables()
  /** Undefined when nothing is to be stored. */
  readonly memories: Memories | undefined
  readonly #project: Project
  readonly #keys: string[]
  readonly #numbers = new Map<string, number>()
  /** For each fact, once it has been compared. */
  readonly #verdicts: Uint8Array
  #rowsOnDisk = 0

  constructor(project: Project, isUsed: boolean, isSaved: boolean) {
    this.#project = project
    this.before = (isUsed && project.isCacheable && this.#read()) || emptyTables()
    const { config, isCacheable } = project
    this.memories =
      isSaved && isCacheable
        ? new Memories(config.root, outputId(config), this.before.pages.size > 0)
        : undefined
    this.#keys = [...this.before.facts.keys()]
    this.#verdicts = new Uint8Array(this.#keys.length)
    for (const key of this.#keys) this.#numbers.set(key, this.#numbers.size)
  }

  numberOf(key: string): number {
    let number = this.#numbers.get(key)
    if (number === undefined) {
      number = this.#keys.push(key) - 1
      this.#numbers.set(key, number)
    }
    return number
  }

  /** Whether everything that a page read is as it was. */
  holds({ reads }: PageRecord, facts: Facts): boolean {
    for (const number of reads) {
      if (!this.#verdicts[number]) {
        const key = this.#keys[number] as string
        this.#verdicts[number] = facts.get(key) === this.before.facts.get(key) ? SAME : CHANGED
      }
      if (this.#verdicts[number] === CHANGED) return false
    }
    return true
  }

  /** A small change is appended as one line. Otherwise, or once the file has much dead weight, it is rewritten. */
  save(facts: Facts): void {
    const { root } = this.#project.config
    this.memories?.save(this.after.pages)
    const live =
      this.after.scans.size +
      this.after.pages.size +
      this.after.assets.size +
      this.#verdicts.reduce((sum, verdict) => sum + Number(verdict === SAME), 0)
    const changes = this.#rowsOnDisk > 0 ? this.#changes(facts) : undefined
    if (changes && changes.length <= ROWS_PER_LINE && this.#rowsOnDisk + changes.length <= live * 1.2) {
      if (changes.length > 0) appendFileSync(statePath(root, this.#name), lineOf(changes))
      return
    }
    this.#renumber(facts)
    replaceState(root, this.#name, (file) => {
      writeFileSync(file, this.#header)
      const rows: Row[] = []
      for (const name of Object.keys(this.after) as (keyof Tables)[]) {
        this.after[name].forEach((value, key) => {
          if (rows.push([name, key, value]) === ROWS_PER_LINE) appendFileSync(file, lineOf(rows.splice(0)))
        })
      }
      appendFileSync(file, lineOf(rows))
    })
  }

  #changes(facts: Facts): Row[] {
    const rows: Row[] = []
    const read = new Set<number>()
    for (const name of ['scans', 'pages', 'assets'] as const) {
      const [before, after] = [this.before[name], this.after[name]]
      after.forEach((value, key) => {
        if (before.get(key) === value) return
        rows.push([name, key, value])
        if (name === 'pages') for (const number of (value as PageRecord).reads) read.add(number)
      })
      for (const key of before.keys()) if (!after.has(key)) rows.push([name, key, null])
    }
    // In order, since a new fact's number is its position.
    for (const number of [...read].sort((a, b) => a - b)) {
      const key = this.#keys[number] as string
      if (facts.get(key) !== this.before.facts.get(key)) rows.push(['facts', key, facts.get(key)])
    }
    return rows
  }

  /** Keeps only the facts that some page still reads. */
  #renumber(facts: Facts): void {
    const renumbered = new Int32Array(this.#keys.length).fill(-1)
    for (const { reads } of this.after.pages.values()) {
      for (let index = 0; index < reads.length; index++) {
        const number = reads[index] as number
        const key = this.#keys[number] as string
        if (renumbered[number] === -1) renumbered[number] = this.after.facts.set(key, facts.get(key)).size - 1
        reads[index] = renumbered[number] as number
      }
    }
  }

  get #name(): string {
    return `cache-${outputId(this.#project.config)}`
  }

  get #header(): string {
    return `${JSON.stringify({ version: FORMAT, key: this.#project.key })}\n`
  }

  #read(): Tables | undefined {
    let bytes: Buffer
    try {
      bytes = readFileSync(statePath(this.#project.config.root, this.#name))
    } catch {
      return undefined
    }
    let start = bytes.indexOf(NEWLINE) + 1
    if (bytes.toString('utf8', 0, start) !== this.#header) return undefined
    const tables = emptyTables()
    let count = 0
    while (start < bytes.length) {
      const end = bytes.indexOf(NEWLINE, start)
      const json = bytes.subarray(start + CHECKSUM_LENGTH, end)
      if (end < 0 || bytes.toString('latin1', start, start + CHECKSUM_LENGTH) !== hashOf(json))
        return undefined
      for (const row of JSON.parse(json.toString()) as Row[]) {
        if (row[2] === null) tables[row[0]].delete(row[1])
        else tables[row[0]].set(row[1], row[2] as never)
        count++
      }
      start = end + 1
    }
    this.#rowsOnDisk = count
    return tables
  }
}

function lineOf(rows: Row[]): Buffer {
  const json = Buffer.from(JSON.stringify(rows))
  return Buffer.concat([Buffer.from(hashOf(json)), json, Buffer.from('\n')])
}
