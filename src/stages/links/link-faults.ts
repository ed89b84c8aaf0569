import { basename, extname } from 'node:path/posix'
import { decodeHTMLAttribute } from 'entities/decode'
import { didYouMean, formatOf, type Page, type RenderedBuildContext } from 'htmledit/module'
import { folderOf, outputOfPath, percentDecoded } from 'htmledit/url'

/** `file` is empty for the page's own, and `offset` is that of the tag, or -1 in Markdown. */
export type Link = [target: string, fragment: string, written: string, file: string, offset: number]

/** A page's anchors on the first line, then a link to a line. One string, as a large site keeps one for every page. */
export function packLinks(anchors: string[], links: Link[]): string {
  const field = (text: string) => (/[\t\n]/.test(text) ? text.replace(/[\t\n]/g, ' ') : text)
  const parts = ['\t']
  for (const anchor of anchors) parts.push(field(anchor), '\t')
  for (const link of links)
    parts.push(`\n${field(link[0])}\t${field(link[1])}\t${field(link[2])}\t${field(link[3])}\t${link[4]}`)
  // Joining copies, where a slice of the page would keep the whole page in memory.
  return parts.join('')
}

interface Fault {
  code: 'broken-link' | 'broken-fragment' | 'case-mismatch'
  problem: string
  fix: string
}

// Comparing a broken link with every name in a huge folder would make the check quadratic.
const MOST_CANDIDATES = 500
// Searching a short list of anchors is quicker than making a set of it.
const LONGEST_SEARCHED = 2000
const checkers = new WeakMap<RenderedBuildContext, Checker>()

export async function checkLinks(page: Page, build: RenderedBuildContext): Promise<void> {
  const lines = (await build.kept<string>(page))?.split('\n') ?? []
  if (!checkers.has(build)) checkers.set(build, new Checker(build))
  const checker = checkers.get(build) as Checker
  let searched: Map<string, number> | undefined
  for (let index = 1; index < lines.length; index++) {
    const fields = (lines[index] as string).split('\t')
    const target = fields[0] as string
    const fragment = fields[1] as string
    const output = checker.fileFor(target)
    if (output && fragment && !checker.knowsAnchorsOf(output)) await checker.loadAnchors(output)
    const fault = output ? fragment && checker.fragmentFault(output, fragment) : checker.fileFault(target)
    if (!fault) continue
    const [, , written = '', from, offset] = fields
    const file = from || page.source
    searched ??= new Map()
    const place = locate(written, file, Number(offset), searched, build)
    const shown =
      written.includes('&') && written.endsWith(';')
        ? `/${target}`
        : percentDecoded(decodeHTMLAttribute(written))
    build.warn(`${shown.slice(0, 200)} ${fault.problem}.`, {
      code: fault.code,
      fix: fault.fix,
      file,
      ...place,
    })
  }
}

/** Markdown's links have no position, so the few that are broken are looked for in the source. */
function locate(
  written: string,
  file: string,
  tagOffset: number,
  searched: Map<string, number>,
  { read }: RenderedBuildContext,
) {
  let text: string
  try {
    text = read(file)
  } catch {
    // A generated page has no file.
    return {}
  }
  if (tagOffset >= 0) {
    const within = text.slice(tagOffset, tagOffset + 2000 + written.length).indexOf(written)
    return within < 0 ? { offset: tagOffset } : { offset: tagOffset + within, length: written.length }
  }
  const key = `${file}\0${written}`
  for (const spelling of new Set([
    written,
    decodeHTMLAttribute(written),
    percentDecoded(decodeHTMLAttribute(written)),
  ])) {
    const isLinkAt = (at: number) =>
      /(?:\]\(\s*<?|:\s*<?|=\s*["']?)$/.test(text.slice(Math.max(0, at - 8), at)) &&
      /^(?:$|[\s)>"'])/.test(text[at + spelling.length] ?? '')
    for (const from of [searched.get(key) ?? 0, 0]) {
      let at = text.indexOf(spelling, from)
      while (at >= 0 && !isLinkAt(at)) at = text.indexOf(spelling, at + 1)
      if (at < 0) continue
      searched.set(key, at + 1)
      return { offset: at, length: spelling.length }
    }
  }
  return {}
}

class Checker {
  readonly #build: RenderedBuildContext
  readonly #faults = new Map<string, Fault>()
  readonly #anchors = new Map<string, string | Set<string> | undefined>()
  #pages: Map<string, Page> | undefined
  #names:
    | { lowerCase: Map<string, string>; byStem: Map<string, string[]>; byFolder: Map<string, string[]> }
    | undefined

  constructor(build: RenderedBuildContext) {
    this.#build = build
  }

  /** The file that a static server gives for a path. */
  fileFor(target: string): string | undefined {
    const usual = outputOfPath(target)
    return this.#build.files.has(usual)
      ? usual
      : candidatesFor(target).find((file) => this.#build.files.has(file))
  }

  fileFault(target: string): Fault {
    const fault = this.#faults.get(target) ?? this.#diagnose(target)
    this.#faults.set(target, fault)
    return fault
  }

  knowsAnchorsOf(output: string): boolean {
    return this.#anchors.has(output)
  }

  async loadAnchors(output: string): Promise<void> {
    const page = this.#pageAt(output)
    const line = page && (await this.#build.kept<string>(page))?.split('\n', 1)[0]
    this.#anchors.set(output, line && line.length > LONGEST_SEARCHED ? new Set(line.split('\t')) : line)
  }

  fragmentFault(output: string, fragment: string): Fault | undefined {
    const known = this.#anchors.get(output)
    if (!known || (typeof known === 'string' && known.includes(`\t${fragment}\t`))) return undefined
    // A browser goes to the top for #top, and the others are a script's routes.
    if (/^(?:top$|[!/])/i.test(fragment)) return undefined
    const anchors = typeof known === 'string' ? new Set(known.split('\t')) : known
    const name = percentDecoded(fragment)
    if (anchors.has(fragment) || anchors.has(name) || anchors.has(name.normalize())) return undefined
    const near = anchors.size > MOST_CANDIDATES ? undefined : didYouMean(name, anchors, (id) => `#${id}`)
    return {
      code: 'broken-fragment',
      problem: 'names no id or anchor in its page',
      fix: near ?? 'Correct it, or add that id.',
    }
  }

  #pageAt(output: string): Page | undefined {
    this.#pages ??= new Map(this.#build.pages.map((page) => [page.output, page]))
    return this.#pages.get(output)
  }

  #diagnose(target: string): Fault {
    const { lowerCase, byStem, byFolder } = this.#indexNames()
    const otherCase = [target, ...candidatesFor(target)]
      .map((file) => lowerCase.get(file.toLowerCase()))
      .find((file) => file && file !== target)
    if (otherCase)
      return {
        code: 'case-mismatch',
        problem: 'works only on a disk that ignores case',
        fix: `Did you mean /${otherCase}?`,
      }
    const siblings = byFolder.get(folderOf(target)) ?? []
    const namesakes = byStem.get(stemOf(target)) ?? []
    const suggest = (file: string | undefined) => file && `Did you mean /${file}?`
    const fix =
      suggest(namesakes.find((file) => withoutExtension(file) === withoutExtension(target))) ??
      didYouMean(
        basename(target),
        siblings.slice(0, MOST_CANDIDATES).map((file) => basename(file)),
        (name) => `/${folderOf(target)}${name}`,
      ) ??
      suggest(namesakes.length === 1 ? namesakes[0] : undefined)
    return {
      code: 'broken-link',
      problem: 'leads to no file of this site',
      fix: fix ?? 'Correct the link, or add the file.',
    }
  }

  /** Pages are known by their sources too, since that is how links are usually written. */
  #indexNames() {
    if (this.#names) return this.#names
    const names = {
      lowerCase: new Map<string, string>(),
      byStem: new Map<string, string[]>(),
      byFolder: new Map<string, string[]>(),
    }
    const add = (groups: Map<string, string[]>, key: string, file: string) =>
      groups.get(key)?.push(file) ?? groups.set(key, [file])
    for (const output of this.#build.files) {
      const source = this.#pageAt(output)?.path ?? output
      for (const file of new Set([source, output])) {
        names.lowerCase.set(file.toLowerCase(), file)
        add(names.byFolder, folderOf(file), file)
      }
      add(names.byStem, stemOf(source), source)
    }
    this.#names = names
    return names
  }
}

function candidatesFor(target: string): string[] {
  const index = outputOfPath(target.replace(/[^/]$/, '$&/'))
  return [target, index, index.slice(0, -1)]
}

function withoutExtension(path: string): string {
  return path.endsWith('/') ? path : path.slice(0, path.length - extname(path).length)
}

/** What is left of a path when its folder, and any page ending, are changed. */
function stemOf(path: string): string {
  const name = basename(path).toLowerCase()
  return formatOf(name) ? withoutExtension(name) : name
}
