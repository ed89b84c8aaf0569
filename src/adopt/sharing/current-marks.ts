import type { CurrentMark } from '../../config/settings.ts'
import { NO_ORIGIN } from '../../markup/origin.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { parse } from '../../markup/tokenize.ts'
import { endTag, type Node } from '../../markup/tree.ts'
import { applyMark, eachLink, elementsToMark } from '../../markup/urls/current-link.ts'
import type { Doc, Token } from '../tokens.ts'
import { leadsTo, targetOf } from '../urls.ts'
import type { Range } from './landmarks.ts'

/** A link of a page to itself, in a menu. */
interface OwnLink {
  link: StartTag
  around: StartTag[]
}

interface Menus {
  doc: Doc
  own: OwnLink[]
  /** Every link in them, with the elements around it. */
  all: OwnLink[]
  tokens: Map<StartTag, Token>
}

const SIMPLE_NAME = /^[\w-]+$/

/**
 * Finds how the menus mark the current page, and takes those marks out of the tokens, so that the copies are alike.
 * A page that lacks one of its marks keeps the others as they are, and gets `current: false`.
 */
export function findCurrentMarks(docs: readonly Doc[], menusOf: (doc: Doc) => Range[]): CurrentMark[] {
  const pages = docs.map((doc) => readMenus(doc, menusOf(doc)))
  const candidates = new Map<string, CurrentMark>()
  for (const { own } of pages)
    for (const mark of own.flatMap(candidatesFor)) candidates.set(JSON.stringify(mark), mark)

  const marks: CurrentMark[] = []
  for (const mark of candidates.values()) {
    const concerned = pages.filter((page) => toMark(page, mark).length > 0)
    const fitting = concerned.filter((page) => fits(page, mark) && !leavesEmptyClass(page, mark))
    const isTaken = (page: Menus) =>
      marks.some(
        (other) =>
          other.class === mark.class && toMark(page, other).some((tag) => toMark(page, mark).includes(tag)),
      )
    if (
      fitting.length >= 2 &&
      fitting.length >= 0.75 * concerned.length &&
      !fitting.some(isTaken) &&
      !isAlways(mark, fitting, pages)
    )
      marks.push(mark)
  }
  for (const page of pages) {
    if (!marks.every((mark) => fits(page, mark))) page.doc.keys.set('current', false)
    else
      for (const [mark, tags] of marks.map((each) => [each, toMark(page, each)] as const).reverse())
        for (const tag of tags) {
          const token = page.tokens.get(tag) as Token
          token.tag = without(token.tag as StartTag, mark) ?? token.tag
        }
  }
  return marks
}

function readMenus(doc: Doc, ranges: Range[]): Menus {
  const menus: Menus = { doc, own: [], all: [], tokens: new Map() }
  for (const { start, end } of ranges) {
    const nodes = doc.tokens.slice(start, end).flatMap((token): Node | [] => {
      if (token.kind === 'start' && token.tag) menus.tokens.set(token.tag, token)
      return token.kind === 'end'
        ? endTag(token.raw, NO_ORIGIN, token.name)
        : (token.kind === 'start' && token.tag) || []
    })
    eachLink(nodes, (link, around) => menus.all.push({ link, around: [...around] }))
  }
  menus.own = menus.all.filter(({ link }) => leadsTo(doc, link))
  return menus
}

function classesOf(tag: StartTag): string[] {
  return (tag.get('class') ?? '').split(/\s+/).filter(Boolean)
}

function candidatesFor({ link, around: [menu, ...around] }: OwnLink): CurrentMark[] {
  if (!menu) return []
  const [id, name] = [menu.get('id'), classesOf(menu)[0]].map((each) =>
    each && SIMPLE_NAME.test(each) ? each : undefined,
  )
  const within = id ? `#${id}` : name ? `${menu.name}.${name}` : menu.name
  return [...around, link].flatMap((tag) => {
    const classes = classesOf(tag)
    const marks = [
      ...classes.map((each) => ({ class: each })),
      ...(tag.get('aria-current') === 'page' ? [{ aria: true }] : []),
    ]
    return marks.flatMap((mark: CurrentMark) => {
      const other = classes.find((each) => each !== mark.class && SIMPLE_NAME.test(each))
      const selectors = [tag === link ? undefined : tag.name, ...(other ? [`.${other}`] : [])]
      return selectors
        .flatMap((on) => [
          { ...mark, on, within },
          { ...mark, on, within, first: true },
        ])
        .filter((each) => without(tag, each))
    })
  })
}

function toMark({ own }: Menus, mark: CurrentMark): StartTag[] {
  return [...new Set(own.flatMap(({ link, around }) => elementsToMark(link, around, mark)))]
}

function fits(page: Menus, mark: CurrentMark): boolean {
  return toMark(page, mark).every((tag) => without(tag, mark))
}

/** An item that is not current has `class=""` only on a site that writes it so. */
function leavesEmptyClass(page: Menus, mark: CurrentMark): boolean {
  const isEmptied = toMark(page, mark).some((tag) => without(tag, mark)?.get('class') === '')
  return isEmptied && !/class=(?:""|'')/i.test(page.doc.text)
}

/** A class that an item has on nearly every page is no mark of the current one. */
function isAlways(mark: CurrentMark, fitting: Menus[], pages: Menus[]): boolean {
  const [{ doc, own }] = fitting as [Menus]
  const { link } = own.find((each) => elementsToMark(each.link, each.around, mark).length > 0) as OwnLink
  const target = targetOf(link.get('href') ?? '', doc)
  const elements = pages.flatMap((page) => {
    const same = page.all.filter((each) => targetOf(each.link.get('href') ?? '', page.doc) === target)
    return same.flatMap((each) => elementsToMark(each.link, each.around, mark)).slice(-1)
  })
  return elements.filter((tag) => without(tag, mark)).length >= 0.9 * elements.length
}

/** The tag less its mark, if marking that gives the very same bytes again. */
function without(tag: StartTag, mark: CurrentMark): StartTag | undefined {
  const { value } = tag
  const { class: name } = mark
  const classes = tag.get('class')
  const rest = mark.first
    ? classes?.slice((name?.length ?? 0) + 1)
    : classes?.slice(0, -(name?.length ?? 0) - 1)
  const spellings = name
    ? [
        value.replace(` class="${name}"`, ''),
        value.replace(/(\sclass\s*=\s*["'])[^"']*/i, (_, opening) => opening + rest),
      ]
    : [value.replace(' aria-current="page"', '')]
  for (const spelling of spellings.filter((each) => each !== value)) {
    const [bare] = parse(spelling)
    const marked = bare?.type === 'startTag' ? bare.copy() : undefined
    if (marked) applyMark(marked, mark)
    if (marked?.value === value) return bare as StartTag
  }
  return undefined
}
