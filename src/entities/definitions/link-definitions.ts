import type { Origin } from '../../markup/origin.ts'
import { note, placeOf, warning } from '../../messages/message.ts'
import { findFences } from '../../source/front-matter.ts'
import type { Host } from '../host.ts'

const NOT_PROSE =
  /^[ \t>]*(`{3,}|~{3,})[\s\S]*?(?:^[ \t>]*\1|(?![\s\S]))|(?<=\n\n)(?:(?: {4}|\t).*\n?)+|(?<!`)(`{1,3})(?!`)[^\n]{1,500}?(?<!`)\2(?!`)|<!--[\s\S]*?(?:-->|(?![\s\S]))|<(pre|code|script|style)\b[\s\S]*?(?:<\/\3>|(?![\s\S]))|\\./gm
const DEFINITION = /^ {0,3}\[([^[\]\n^][^[\]\n]*)\]:[ \t]*\n?[ \t]*\S+(?:[ \t]+["'(].*)?[ \t]*$/gm
// `[text][label]`, `[label][]` or `[label]`, which is no index of an array, wikilink or task box.
const REFERENCE =
  /\[([^[\]]{1,500})\]\[([^[\]\n]{0,200})\]|(?<![\w[\]])\[(?![xX ]\])([^[\]\n]{1,200})\](?![(:[\]])/g

interface Reference {
  origin: Origin
  label: string
  offset: number
  length: number
  isBare: boolean
}

interface Labels {
  defined: Set<string>
  used: Set<string>
  undefinedHere: Reference[]
}

/** What the Markdown files of one page have shown so far. */
interface Seen {
  origins: Set<Origin>
  /** Their references are looked for only once any file has a definition. */
  unread: Origin[]
  definers: Map<string, Origin>
  waiting: Map<string, Reference[]>
}

const labelsByFile = new WeakMap<Origin, Labels>()
const seenByPage = new WeakMap<Host, Seen>()

/** Each file is parsed by itself, so this warns of a reference whose definition is in another file of the page. */
export function checkLinkDefinitions(origin: Origin, isShownWhole: boolean, host: Host): void {
  if (origin.format !== 'markdown') return
  const seen: Seen = seenByPage.get(host) ?? {
    origins: new Set(),
    unread: [],
    definers: new Map(),
    waiting: new Map(),
  }
  seenByPage.set(host, seen)
  if (seen.origins.has(origin)) return
  seen.origins.add(origin)
  if (isShownWhole) seen.unread.push(origin)
  for (const label of origin.text.includes(']:') ? labelsOf(origin).defined : []) {
    seen.definers.set(label, origin)
    for (const reference of seen.waiting.get(label)?.splice(0) ?? []) report(reference, origin, host)
  }
  if (seen.definers.size === 0) return
  for (const reference of seen.unread.splice(0).flatMap((each) => labelsOf(each).undefinedHere)) {
    const definer = seen.definers.get(reference.label)
    if (definer) report(reference, definer, host)
    else if (!seen.waiting.get(reference.label)?.push(reference))
      seen.waiting.set(reference.label, [reference])
  }
}

function report({ origin, label, offset, length, isBare }: Reference, definer: Origin, host: Host): void {
  // Brackets alone may be meant as text, where the other file has its own use for the label.
  const say = isBare && labelsOf(definer).used.has(label) ? note : warning
  host.report(
    say(
      'left-out',
      `This is no link: [${label}] is defined in ${definer.file}, and a definition counts only in its own file.`,
      'Copy the definition into this file, or write the link as [text](address).',
      placeOf(origin.file, origin.text, offset, length),
    ),
  )
}

function labelsOf(origin: Origin): Labels {
  const known = labelsByFile.get(origin)
  if (known) return known
  const start = findFences(origin.text)?.bodyStart ?? 0
  const text = origin.text.slice(start).replace(NOT_PROSE, (code) => code.replace(/[^\n]/g, ' '))
  const labelOf = (typed = '') => typed.trim().replace(/\s+/g, ' ').toLowerCase()
  const defined = new Set(Array.from(text.matchAll(DEFINITION), ([, typed]) => labelOf(typed)))
  const references = Array.from(
    text.matchAll(REFERENCE),
    ({ 0: all, 1: words, 2: typed, 3: bare, index }) => ({
      origin,
      label: labelOf(bare ?? (typed || words)),
      offset: start + index,
      length: all.length,
      isBare: bare !== undefined,
    }),
  )
  const labels = {
    defined,
    used: new Set(references.map(({ label }) => label)),
    undefinedHere: references.filter(({ label }) => !defined.has(label)),
  }
  labelsByFile.set(origin, labels)
  return labels
}
