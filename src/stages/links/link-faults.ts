import { basename, extname } from 'node:path/posix'
import { decodeHTMLAttribute } from 'entities/decode'
import { didYouMean, formatOf, type Page, type RenderedBuildContext } from 'htmledit/module'
import {
  decodePath,
  folderOf,
  globMatcher,
  indexesOf,
  isSitePath,
  outputOfPath,
  percentDecoded,
  resolvePath,
  splitUrl,
} from 'htmledit/url'
import { FETCHED, FetchedFragments } from './fetched-fragments.ts'
import { UNCHECKED, unpackLinks } from './kept-links.ts'
import { LinkLocator } from './locate.ts'

interface Fault {
  code: 'broken-link' | 'broken-fragment' | 'case-mismatch'
  problem: string
  fix: string
}

// Comparing a broken link with every name in a huge folder would make the check quadratic.
const MOST_CANDIDATES = 500
// Nobody reads more messages than this before the next build.
const MOST_SUGGESTIONS = 5000
// Searching a short list of anchors is quicker than making a set of it.
const LONGEST_SEARCHED = 2000
const checkers = new WeakMap<RenderedBuildContext, Checker>()

export async function checkLinks(page: Page, build: RenderedBuildContext): Promise<void> {
  const { checkLinks: setting } = build.config
  // A fragment's links count from the pages that include it, and are checked there.
  if (setting === false || page.isFragment) return
  const isIgnored = globMatcher(typeof setting === 'object' ? setting.ignore : [])
  if (!checkers.has(build)) checkers.set(build, new Checker(build))
  const checker = checkers.get(build) as Checker
  const locators = new Map<string, LinkLocator | undefined>()
  for (const [target, fragment, written, from, offset, severity] of unpackLinks(
    await build.kept<string>(page),
  )) {
    if (offset === UNCHECKED && written === FETCHED) checker.fetched.check(target)
    if (offset === UNCHECKED) continue
    if (/\.m?js$/.test(target)) checker.fetched.checkScript(target, page)
    const output = checker.fileFor(target)
    if (output && fragment && !checker.knowsAnchorsOf(output)) await checker.loadAnchors(output)
    const fault = output ? fragment && checker.fragmentFault(output, fragment) : checker.fileFault(target)
    if (!fault || isIgnored(target.replace(/\/$/, '')) || isIgnored(outputOfPath(target))) continue
    const file = from || page.source
    if (!locators.has(file)) locators.set(file, locatorFor(file, build))
    const shown =
      written.includes('&') && written.endsWith(';')
        ? `/${target}`
        : percentDecoded(decodeHTMLAttribute(written))
    build.warn(`${shown.slice(0, 200)} ${fault.problem}.`, {
      code: fault.code,
      severity: severity ?? 'warning',
      fix:
        (fault.code === 'broken-link' && from === '' && checker.fixAsPublished(written, page)) || fault.fix,
      file,
      ...locators.get(file)?.find(written, offset),
    })
  }
}

function locatorFor(file: string, { read }: RenderedBuildContext): LinkLocator | undefined {
  try {
    return new LinkLocator(read(file))
  } catch {
    // A generated page has no file.
    return undefined
  }
}

class Checker {
  readonly fetched: FetchedFragments
  readonly #build: RenderedBuildContext
  readonly #faults = new Map<string, Fault>()
  readonly #anchors = new Map<string, string | Set<string> | undefined>()
  #pages: Map<string, Page> | undefined
  #heldBack: Map<string, Page> | undefined
  #suggestions = 0
  #names:
    | { lowerCase: Map<string, string>; byStem: Map<string, string[]>; byFolder: Map<string, string[]> }
    | undefined

  constructor(build: RenderedBuildContext) {
    this.#build = build
    this.fetched = new FetchedFragments(build)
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

  fixAsPublished(written: string, { output }: Page): string | undefined {
    const isRelative =
      isSitePath(written) && !written.startsWith('/') && this.#build.config.links !== 'published'
    return isRelative && this.fileFor(resolvePath(folderOf(output), decodePath(splitUrl(written)[0])))
      ? "It would work from the page's URL: set `links: 'published'` if that is how your links are written."
      : undefined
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
    const near =
      anchors.size > MOST_CANDIDATES || ++this.#suggestions > MOST_SUGGESTIONS
        ? undefined
        : didYouMean(name, anchors, (id) => `#${id}`)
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
    if (target.startsWith('../'))
      return {
        code: 'broken-link',
        problem: 'climbs out of the site',
        fix: 'Take a ../ off it, or give the full address.',
      }
    const leftover = [
      ...Array.from(target.matchAll(/\//g), ({ index }) => target.slice(0, index)),
      target,
    ].find((path) => this.#build.leftovers.has(path))
    if (leftover)
      return {
        code: 'broken-link',
        problem: `leads to no file of this site, since ${leftover} is taken for a backup`,
        fix: 'Rename it, or list it under `copy`.',
      }
    this.#heldBack ??= new Map(
      this.#build.heldBack.flatMap((page) => [
        [page.path, page],
        [page.output, page],
      ]),
    )
    const held = candidatesFor(target)
      .map((file) => this.#heldBack?.get(file))
      .find(Boolean)
    if (held && !held.data.draft)
      return {
        code: 'broken-link',
        problem:
          "leads to a page that is held back, as it has no front matter and its folder's index is a draft",
        fix: 'Give it front matter, such as a `title`, or publish the draft.',
      }
    if (held)
      return {
        code: 'broken-link',
        problem: 'leads to no file of this site, but to a draft',
        fix: 'Publish the draft, or remove the link.',
      }
    const { lowerCase, byStem, byFolder } = this.#indexNames()
    const otherCase = candidatesFor(target)
      .map((file) => [file, lowerCase.get(file.toLowerCase())])
      .find(([file, found]) => found && found !== file)?.[1]
    if (otherCase)
      return {
        code: 'case-mismatch',
        problem: 'works only on a disk that ignores case',
        fix: `Did you mean /${otherCase}?`,
      }
    const moved = candidatesFor(target).map(this.#build.urlOf).find(Boolean)
    const siblings = ++this.#suggestions > MOST_SUGGESTIONS ? [] : (byFolder.get(folderOf(target)) ?? [])
    const namesakes = byStem.get(stemOf(target)) ?? []
    const suggest = (file: string | undefined) => file && `Did you mean /${file}?`
    const fix =
      suggest(moved?.slice(1)) ??
      suggest(
        namesakes
          .slice(0, MOST_CANDIDATES)
          .find((file) => withoutExtension(file) === withoutExtension(target)),
      ) ??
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
  return [target, ...indexesOf(target)]
}

function withoutExtension(path: string): string {
  return path.endsWith('/') ? path : path.slice(0, path.length - extname(path).length)
}

/** What is left of a path when its folder, and any page ending, are changed. */
function stemOf(path: string): string {
  const name = basename(path).toLowerCase()
  return formatOf(name) ? withoutExtension(name) : name
}
