import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { formatOf } from '../markup/origin.ts'
import { error, Failure, type Message, note } from '../messages/message.ts'
import { interruption } from '../modules/watchdog.ts'
import { isLeftover } from '../source/leftovers.ts'
import { decodeAs } from '../system/encodings.ts'
import { realPath } from '../system/paths.ts'
import { Draft } from './draft.ts'
import { checkFolders, install } from './install.ts'
import { printConfig } from './print-config.ts'
import { printPages } from './print-pages.ts'
import { NOTHING, protect } from './protect.ts'
import { isHtml, listFolder, type ReadPage, readPage, type SiteFile } from './read-folder.ts'
import { Served } from './served.ts'
import { type Drift, unifiedDiff } from './sharing/drift.ts'
import { factor } from './sharing/factor.ts'
import type { Doc } from './tokens.ts'

export interface AdoptOptions {
  folder: string
  into: string
  dryRun?: boolean | undefined
  unify?: boolean | undefined
  signal?: AbortSignal | undefined
  onProgress?(step: string, done: number, total: number): void
}

export interface Adoption {
  /** How many HTML files there are, how many use a template, and how many are built to the bytes that they had. */
  pages: number
  adopted: number
  identical: number
  templates: { name: string; file: string; pages: number }[]
  /** Of the HTML files, and afterwards of those and the templates. */
  bytesBefore: number
  bytesAfter: number
  drift: Drift[]
  /** With `unify`: each page that is now built otherwise. */
  changes?: { page: string; diff: string }[]
  messages: Message[]
}

const NO_BOM = new Uint8Array()
const NOT_ASCII = /[^\0-\x7F]/

const sizeOfAll = (files: readonly { size: number }[]) => files.reduce((sum, { size }) => sum + size, 0)

/** Makes a project of a finished site, and proves by building it that it gives the same bytes. */
export async function adopt(options: AdoptOptions): Promise<Adoption> {
  const [folder, into] = [resolve(options.folder), resolve(options.into)]
  checkFolders(folder, into)
  const root = realPath(mkdtempSync(join(tmpdir(), 'htmledit-adopt-')))
  const epoch = process.env.SOURCE_DATE_EPOCH
  // A page that shows the time must show the same on both sides of the proof.
  process.env.SOURCE_DATE_EPOCH = epoch || String(Math.floor(Date.now() / 1000))
  try {
    const adoption = await new Adopter(realPath(folder), new Draft(root), options).run()
    if (options.signal?.aborted) throw interruption()
    if (!options.dryRun) install(root, into)
    return adoption
  } finally {
    if (epoch === undefined) delete process.env.SOURCE_DATE_EPOCH
    rmSync(root, { recursive: true, force: true })
  }
}

class Adopter {
  readonly #folder: string
  readonly #draft: Draft
  readonly #options: AdoptOptions
  readonly #files: SiteFile[]
  readonly #messages: Message[]
  readonly #read = new Map<SiteFile, ReadPage | undefined>()
  /** The size of each page that has been cut up. */
  readonly #cut = new Map<SiteFile, number>()
  #templates: { name: string; file: string; size: number; users: SiteFile[] }[] = []
  readonly #copied = new Set<string>()
  /** Pages with directives to which a build must do nothing else. */
  readonly #plain = new Set<string>()
  readonly #encodings = new Map<string, string>()

  constructor(folder: string, draft: Draft, options: AdoptOptions) {
    const { files, messages } = listFolder(folder)
    this.#folder = folder
    this.#draft = draft
    this.#options = options
    this.#files = files
    this.#messages = messages
  }

  async run(): Promise<Adoption> {
    const pages = this.#files.filter(isHtml)
    if (pages.length === 0)
      throw new Failure(
        error(
          'missing-source',
          'There is no HTML file in that folder.',
          'For a folder of Markdown, run `htmledit build FOLDER --theme docs`.',
        ),
      )
    for (const [index, file] of this.#files.entries()) {
      await this.#step('Reading', index, this.#files.length)
      this.#draft.copy(file)
      if (isHtml(file)) this.#read.set(file, readPage(file))
    }
    const served = new Served(
      this.#folder,
      new Map(pages.map((file) => [file, this.#read.get(file)?.text ?? ''])),
    )
    const docs = new Map<Doc, SiteFile>()
    for (const [file, page] of this.#read) if (page?.doc && served.mayBeCut(file)) docs.set(page.doc, file)
    const wholePages = pages.filter((file) => this.#read.get(file)?.isDocument || served.isExpanded(file))
    await this.#step('Comparing', 0, docs.size)
    const { templates, current, drift } = factor(
      [...docs.keys()],
      wholePages.length,
      this.#options.unify === true,
    )
    const printed = printPages([...docs.keys()])
    const all = printed.layout ? [{ name: 'layout', ...printed.layout }, ...templates] : templates

    for (const { name, text, docs: users } of all) {
      const file = `templates/${name}.html`
      const encoding = (NOT_ASCII.test(text) && users[0]?.encoding.replace(/utf-16.e/, '')) || 'utf-8'
      const size = this.#write(file, text, { encoding, bom: NO_BOM }) ?? 0
      this.#templates.push({ name, file, size, users: users.map((doc) => docs.get(doc) as SiteFile) })
    }
    for (const [doc, text] of printed.pages) {
      const file = docs.get(doc) as SiteFile
      const size = this.#write(`site/${file.path}`, text, doc)
      if (size !== undefined) this.#cut.set(file, size)
    }
    this.#chooseCopies(served)
    const hasLookAlikes = [...printed.pages.values(), ...all.map(({ text }) => text)].some((text) =>
      text.includes(`&&${NOTHING};`),
    )
    const drifting = new Set(this.#options.unify ? drift.flatMap((each) => each.pages) : [])
    const changed = await this.#prove(
      () =>
        printConfig({
          current,
          copy: [...this.#copied],
          encodings: this.#encodings,
          plain: [...this.#plain],
          hasSsi: served.hasSsi,
          hasLookAlikes,
        }),
      served,
      drifting,
    )

    return {
      pages: pages.length,
      adopted: this.#cut.size,
      identical: pages.length - changed.length,
      templates: this.#templates.map(({ name, file, users }) => ({ name, file, pages: users.length })),
      bytesBefore: sizeOfAll(pages),
      bytesAfter: pages.reduce(
        (sum, file) => sum + (this.#cut.get(file) ?? file.size),
        sizeOfAll(this.#templates),
      ),
      drift,
      ...(this.#options.unify ? { changes: changed.map((file) => this.#changeOf(file)) } : {}),
      messages: [...this.#messages, ...served.messages],
    }
  }

  #write(path: string, text: string, form: Pick<Doc, 'encoding' | 'bom'>): number | undefined {
    // Its declaration may now be in a template.
    if (form.encoding !== 'utf-8' && form.bom.length === 0)
      this.#encodings.set(path.replace(/^site\//, '').normalize(), form.encoding)
    return this.#draft.write(path, text, form)
  }

  /** What a build would take for a page, or leave out, although it must stay as it is. */
  #chooseCopies(served: Served): void {
    for (const file of this.#files) {
      const { path } = file
      const page = this.#read.get(file)
      const format = formatOf(path)
      if (format && format !== 'html')
        this.#copied.add(`**/*.${path.slice(path.lastIndexOf('.') + 1).toLowerCase()}`)
      else if (format && !this.#cut.has(file) && !served.isExpanded(file)) {
        const isSafe = page?.isDocument && !served.isGivenUp(file) && protect(page.text) === page.text
        if (!isSafe) this.#copied.add(path.normalize())
      }
      const steps = path.normalize().split('/')
      for (const [at, step] of steps.entries())
        if (isLeftover(step)) this.#copied.add(steps.slice(0, at + 1).join('/'))
    }
  }

  /** Builds and compares until all is as it was. Returns the pages that differ because they were unified. */
  async #prove(config: () => string, served: Served, drifting: ReadonlySet<string>): Promise<SiteFile[]> {
    for (let round = 0; ; round++) {
      this.#dropUnusedTemplates()
      const messages = await this.#draft.build(config(), this.#options.signal, (done, total) =>
        this.#options.onProgress?.('Building', done, total),
      )
      const differing: SiteFile[] = []
      for (const [index, file] of this.#files.entries()) {
        await this.#step('Proving', index, this.#files.length)
        if (!this.#draft.output(file.path)?.equals(served.bytesOf(file))) differing.push(file)
      }
      const failed = new Set(messages.filter(({ severity }) => severity === 'error').map(({ file }) => file))
      const isUnified = (file: SiteFile) =>
        this.#cut.has(file) && drifting.has(file.path.normalize()) && !!this.#draft.output(file.path)
      const wrong = differing.filter((file) => !isUnified(file))
      if (wrong.length === 0 && failed.size === 0) return differing
      const mendable = wrong.filter(({ path }) => !this.#copied.has(path.normalize()))
      if (mendable.length === 0 || round === 3)
        throw new Failure([
          ...messages.filter(({ severity }) => severity === 'error'),
          ...wrong.map(({ path }) =>
            error(
              'left-out',
              'No build would publish this file as it is, so nothing was adopted.',
              'Rename it, or move it out of the folder.',
              { file: path },
            ),
          ),
        ])
      for (const file of mendable) {
        if (served.isExpanded(file) && !this.#plain.has(file.path.normalize())) {
          this.#plain.add(file.path.normalize())
          continue
        }
        if (served.isExpanded(file)) served.giveUp(file)
        this.#keepWhole(file)
      }
    }
  }

  #dropUnusedTemplates(): void {
    for (const template of this.#templates) {
      template.users = template.users.filter((file) => this.#cut.has(file))
      if (template.users.length === 0) this.#draft.remove(template.file)
    }
    this.#templates = this.#templates.filter(({ users }) => users.length > 0)
  }

  #keepWhole(file: SiteFile): void {
    this.#copied.add(file.path.normalize())
    this.#encodings.delete(file.path.normalize())
    this.#plain.delete(file.path.normalize())
    if (!this.#cut.delete(file)) return
    this.#draft.copy(file)
    const message = 'This page is kept whole, since the templates would not give it back exactly.'
    this.#messages.push(
      note('left-out', message, 'To have it use them, edit it by hand, and take it out of `copy`.', {
        file: file.path,
      }),
    )
  }

  #changeOf(file: SiteFile): { page: string; diff: string } {
    const { text = '', encoding = 'utf-8' } = this.#read.get(file) ?? {}
    const built = decodeAs(this.#draft.output(file.path) as Buffer, encoding).replace(/^\uFEFF/, '')
    return { page: file.path, diff: unifiedDiff(file.path, text, built) }
  }

  /** Lets Ctrl-C in. */
  async #step(name: string, done: number, total: number): Promise<void> {
    if (done % 64 === 0) await nextTurn()
    if (this.#options.signal?.aborted) throw interruption()
    this.#options.onProgress?.(name, done, total)
  }
}
