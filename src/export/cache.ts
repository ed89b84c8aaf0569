import { createHash } from 'node:crypto'
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { hashOf } from '../config/fingerprint.ts'
import type { Message } from '../config/message.ts'
import { replaceState, statePath } from '../config/state.ts'
import type { Facts } from './facts.ts'
import { outputId } from './manifest.ts'
import type { Project } from './project.ts'
import type { Scan } from './scan.ts'

const FORMAT = 1
const ROWS_PER_LINE = 1000
const NEWLINE = 10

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
}

interface Tables {
  scans: Map<string, Scan>
  pages: Map<string, PageRecord>
  /** The signatures of a copied file and of its copy. */
  assets: Map<string, string>
  /** Each fact's key and value. A fact's number is its position. */
  facts: Map<string, string>
}

const emptyTables = (): Tables => ({
  scans: new Map(),
  pages: new Map(),
  assets: new Map(),
  facts: new Map(),
})

/** One output folder's last build. It can always be thrown away: a damaged one, or another version's, is. */
export class Cache {
  readonly scans: Tables['scans']
  readonly pages: Tables['pages']
  readonly assets: Tables['assets']
  readonly #project: Project
  readonly #before: string[]
  readonly #keys: string[]
  readonly #numbers: Map<string, number>

  constructor(project: Project, isUsed: boolean) {
    this.#project = project
    const tables = (isUsed && project.isCacheable && this.#read()) || emptyTables()
    this.scans = tables.scans
    this.pages = tables.pages
    this.assets = tables.assets
    this.#keys = [...tables.facts.keys()]
    this.#before = [...tables.facts.values()]
    this.#numbers = new Map(this.#keys.map((key, number) => [key, number]))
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
    return reads.every((number) => facts.get(this.#keys[number] as string) === this.#before[number])
  }

  /** Call last: it renumbers the facts, to drop those that no page reads any more. */
  save(facts: Facts): void {
    const tables: Tables = { scans: this.scans, pages: this.pages, assets: this.assets, facts: new Map() }
    const renumbered = new Int32Array(this.#keys.length).fill(-1)
    for (const { reads } of this.pages.values()) {
      for (let index = 0; index < reads.length; index++) {
        const number = reads[index] as number
        const key = this.#keys[number] as string
        if (renumbered[number] === -1) renumbered[number] = tables.facts.set(key, facts.get(key)).size - 1
        reads[index] = renumbered[number] as number
      }
    }
    replaceState(this.#project.config.root, this.#name, (file) => {
      const descriptor = openSync(file, 'w')
      try {
        const checksum = createHash('sha1')
        for (const line of this.#lines(tables)) {
          const bytes = Buffer.from(`${line}\n`)
          checksum.update(bytes)
          writeFileSync(descriptor, bytes)
        }
        writeFileSync(descriptor, checksum.digest('base64url'))
      } finally {
        closeSync(descriptor)
      }
    })
  }

  get #name(): string {
    return `cache-${outputId(this.#project.config)}.jsonl`
  }

  get #header(): string {
    return JSON.stringify({ version: FORMAT, key: this.#project.key })
  }

  /** In lines, since a large site's cache would not fit in one string. */
  *#lines(tables: Tables): Generator<string> {
    yield this.#header
    for (const [name, table] of Object.entries(tables)) {
      const rows = [...table]
      for (let start = 0; start < rows.length; start += ROWS_PER_LINE)
        yield JSON.stringify([name, rows.slice(start, start + ROWS_PER_LINE)])
    }
  }

  #read(): Tables | undefined {
    let bytes: Buffer
    try {
      bytes = readFileSync(statePath(this.#project.config.root, this.#name))
    } catch {
      return undefined
    }
    const first = bytes.indexOf(NEWLINE) + 1
    const last = bytes.lastIndexOf(NEWLINE) + 1
    if (
      bytes.toString('utf8', 0, first) !== `${this.#header}\n` ||
      bytes.toString('utf8', last) !== hashOf(bytes.subarray(0, last))
    )
      return undefined
    const tables = emptyTables()
    for (let start = first; start < last; ) {
      const end = bytes.indexOf(NEWLINE, start)
      const [name, rows] = JSON.parse(bytes.toString('utf8', start, end)) as [keyof Tables, [string, never][]]
      for (const [key, value] of rows) tables[name].set(key, value)
      start = end + 1
    }
    return tables
  }
}
