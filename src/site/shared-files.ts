import { resolve } from 'node:path'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import { separateFootnotes } from '../markup/footnotes.ts'
import type { Dialect } from '../markup/markdown/dialect/dialect.ts'
import { formatOf, type Origin } from '../markup/origin.ts'
import type { Node } from '../markup/tree.ts'
import type { Message } from '../messages/message.ts'
import { readFrontMatter } from '../source/front-matter.ts'
import { flagOf } from '../source/page.ts'
import { parseSource, readSource, type SourceFile, tidy } from '../source/read-source.ts'
import { hashOf } from '../system/fingerprint.ts'
import { folderOf, isWithin, pathFrom } from '../system/paths.ts'
import type { Facts } from './facts.ts'

/** A template or include, read and parsed once for all pages. */
export interface SharedFile {
  origin: Origin
  data: Data
  start: number
  withEntities: boolean
  /** Without any plugin. */
  nodes: readonly Node[]
  messages: Message[]
}

// An include that only one page uses should not be held for the whole build.
const MOST_KEPT = 500

/** The files that pages read beside their own. */
export class SharedFiles {
  readonly #config: ResolvedConfig
  readonly #facts: Facts
  readonly #dialect: Dialect
  readonly #parsed = new Map<string, SharedFile | { thrown: unknown }>()

  constructor(config: ResolvedConfig, facts: Facts, dialect: Dialect) {
    this.#dialect = dialect
    this.#config = config
    this.#facts = facts
  }

  /** Reads a file, and notes what was seen. A relative path counts from the project root. */
  read(path: string): SourceFile {
    const file = resolve(this.#config.root, path)
    const read = readSource(file, this.#config)
    this.#facts.saw(this.#facts.keyFor('file', file), hashOf(read.bytes))
    return read
  }

  parsed(file: string): SharedFile {
    let known = this.#parsed.get(file)
    if (!known) {
      try {
        known = this.#load(file)
      } catch (thrown) {
        known = { thrown }
      }
      if (this.#parsed.size >= MOST_KEPT) this.#parsed.clear()
      this.#parsed.set(file, known)
    }
    if ('thrown' in known) throw known.thrown
    return known
  }

  #load(path: string): SharedFile {
    const { root, source, templates, themeParts } = this.#config
    const file = pathFrom(root, path)
    const format = formatOf(path) ?? 'html'
    const { text: decoded, encoding, messages: faults } = this.read(path)
    // A template's declaration is then about the pages that it goes into.
    const mayDiffer = this.#config.keepEncoding && encoding === 'utf-8'
    const messages = faults.filter(({ code }) => !mayDiffer || code !== 'encoding-mismatch')
    const text = tidy(decoded, format)
    const isOfTheme = !!themeParts && isWithin(themeParts.templates, path)
    const isTemplate =
      isOfTheme || (isWithin(templates, path) && (!isWithin(templates, source) || !isWithin(source, path)))
    const folder = isTemplate ? '' : folderOf(pathFrom(source, path)).normalize()
    const origin: Origin = {
      file,
      format,
      kind: isTemplate ? 'template' : 'include',
      text,
      folder,
      dialect: this.#dialect,
    }
    const { data, fences, messages: remarks } = readFrontMatter(text, file)
    // An SVG file's XML declaration would make a page look like a whole document.
    const start = fences?.bodyStart ?? (/\.svg$/i.test(path) ? Math.max(0, text.indexOf('<svg')) : 0)
    const withEntities = flagOf(data.entities) !== false
    const nodes = parseSource(origin, start, withEntities)
    if (format === 'markdown') separateFootnotes(nodes, file)
    return { origin, data, start, withEntities, nodes, messages: [...messages, ...remarks] }
  }
}
