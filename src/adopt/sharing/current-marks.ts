import type { CurrentMark } from '../../config/settings.ts'
import { NO_ORIGIN } from '../../markup/origin.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { parse } from '../../markup/tokenize.ts'
import { endTag, type Node } from '../../markup/tree.ts'
import { applyMark, eachLink, elementsToMark } from '../../markup/urls/current-link.ts'
import { type Doc, isInCore, type Token } from '../tokens.ts'
import { leadsTo, targetOf } from '../urls.ts'
import { landmarksOf, nameOfMenu } from './landmarks.ts'
import { withOwnLinks } from './own-links.ts'

/** A link of a page to itself, in a menu. */
interface OwnLink {
  link: StartTag
  around: StartTag[]
}

interface Menus {
  doc: Doc
  /** Its tokens, with links in the place of their stand-ins. */
  linked: Token[]
  own: OwnLink[]
  /** Its links to itself in other parts that a template may take, such as a footer. */
  others: OwnLink[]
  /** Every link in them, with the elements around it. */
  all: OwnLink[]
  tokens: Map<StartTag, Token>
}

const SIMPLE_NAME = /^[\w-]+$/

/**
 * Finds how the menus mark the current page, and takes those marks out of the tokens, so that the copies are alike.
 * A page that lacks one of its marks keeps the others as they are, and gets `current: false`.
 */
export function findCurrentMarks(docs: readonly Doc[]): CurrentMark[] {
  const linked = withOwnLinks(docs)
  const pages = docs.map((doc) => readMenus(doc, linked.get(doc) ?? doc.tokens))
  const marks = chooseMarks(pages)
  for (const page of pages) {
    const replaced = marks.flatMap((mark) => (mark.as === undefined ? [] : toMark(page, mark)))
    const isCovered = page.linked.every(({ tag, shared }) => !tag || !shared || replaced.includes(tag))
    const everywhere = { ...page, own: [...page.own, ...page.others] }
    if (!marks.every((mark) => fits(everywhere, mark)) || (!isCovered && replaced.length > 0)) {
      page.doc.keys.set('current', false)
      continue
    }
    if (isCovered) page.doc.tokens = page.linked
    for (const [mark, tags] of marks.map((each) => [each, toMark(page, each)] as const).reverse())
      for (const tag of tags) {
        const token = page.tokens.get(tag) as Token
        token.tag = without(token.tag as StartTag, mark) ?? token.tag
      }
  }
  return marks
}

/** The rules that hold on most pages and fail on fewest, and of equal ones the simplest. */
function chooseMarks(pages: Menus[]): CurrentMark[] {
  const proposed = new Map<string, number>()
  for (const page of pages)
    for (const key of new Set(
      page.own.flatMap((own) => candidatesFor(own, page).map((mark) => JSON.stringify(mark))),
    ))
      proposed.set(key, (proposed.get(key) ?? 0) + 1)
  const tried = [...proposed].flatMap(([key, count]) => {
    if (count < 2) return []
    const mark: CurrentMark = JSON.parse(key)
    const concerned = pages.filter((page) => toMark(page, mark).length > 0)
    if (count < 0.75 * concerned.length) return []
    const fitting = concerned.filter((page) => fits(page, mark) && !leavesEmptyClass(page, mark))
    const score = fitting.length - 2 * (concerned.length - fitting.length)
    return fitting.length >= Math.max(2, 0.75 * concerned.length) ? { mark, fitting, score } : []
  })
  const marks: CurrentMark[] = []
  const effectOf = ({ class: name, id, as }: CurrentMark) => JSON.stringify([name, id, as])
  for (const { mark, fitting } of tried.sort((one, other) => other.score - one.score)) {
    const alike = marks.filter((other) => effectOf(other) === effectOf(mark))
    const isTaken = (page: Menus) =>
      alike.some((other) => toMark(page, other).some((tag) => toMark(page, mark).includes(tag)))
    if (!fitting.some(isTaken) && !isAlways(mark, fitting, pages)) marks.push(mark)
  }
  // What an attribute stands after must be there first.
  return marks.sort((one, other) => Number(one.after === 'class') - Number(other.after === 'class'))
}

function readMenus(doc: Doc, linked: Token[]): Menus {
  const menus: Menus = { doc, linked, own: [], others: [], all: [], tokens: new Map() }
  for (const { start, end } of landmarksOf({ ...doc, tokens: linked }, nameOfMenu)) {
    const tokens = linked.slice(start, end)
    for (const token of tokens) if (token.kind === 'start' && token.tag) menus.tokens.set(token.tag, token)
    eachLink(nodesOf(tokens), (link, around) => menus.all.push({ link, around: [...around] }))
  }
  menus.own = menus.all.filter(({ link }) => leadsTo(doc, link))
  eachLink(nodesOf(linked.filter((token) => !isInCore(doc, token))), (link, around) => {
    if (!menus.tokens.has(link) && leadsTo(doc, link)) menus.others.push({ link, around: [...around] })
  })
  return menus
}

function nodesOf(tokens: readonly Token[]): Node[] {
  return tokens.flatMap(({ kind, name, raw, tag }): Node | [] =>
    kind === 'end' ? endTag(raw, NO_ORIGIN, name) : (kind === 'start' && tag) || [],
  )
}

function classesOf(tag: StartTag): string[] {
  return (tag.get('class') ?? '').split(/\s+/).filter(Boolean)
}

function selectorOf(tag: StartTag): string {
  const [id, name] = [tag.get('id'), classesOf(tag)[0]].map((each) =>
    each && SIMPLE_NAME.test(each) ? each : undefined,
  )
  return id ? `#${id}` : name ? `${tag.name}.${name}` : tag.name
}

function candidatesFor({ link, around: [menu, ...around] }: OwnLink, page: Menus): CurrentMark[] {
  if (!menu) return []
  // A logo in the menu's bar links to the home page too, and is never marked.
  const list = around.find(({ name }) => /^[uo]l$/.test(name))
  const scopes = (list ? [menu, list] : [menu])
    .map(selectorOf)
    .filter((each, at) => at === 0 || /[#.]/.test(each))
  const rules = [...around, link].flatMap((tag) => {
    const [classes, id, as] = [classesOf(tag), tag.get('id'), standInOf(tag, page)]
    const marks: CurrentMark[] = [
      ...classes.map((each) => ({ class: each })),
      ...(id ? [{ id }] : []),
      ...(tag.get('aria-current') === 'page' ? [{ aria: true }] : []),
    ]
    return (as === undefined ? marks : [{ as }]).flatMap((mark) => {
      const other = classes.find((each) => each !== mark.class && SIMPLE_NAME.test(each))
      const selectors = [tag === link ? undefined : tag.name, ...(other ? [`.${other}`] : [])]
      const places = [{}, { first: true }, ...tag.attributes.map(({ name }) => ({ after: name }))]
      return selectors.flatMap((on) =>
        as === undefined
          ? places.map((place) => ({ ...mark, on, ...place })).filter((each) => without(tag, each))
          : { as, on },
      )
    })
  })
  return scopes.flatMap((within) => rules.map((rule) => ({ ...rule, within })))
}

/** What the page has in the place of this link, if it is no link there. */
function standInOf(tag: StartTag, { tokens }: Menus): string | undefined {
  const token = tokens.get(tag)
  return token?.shared === undefined ? undefined : token.raw
}

function toMark({ own }: Menus, mark: CurrentMark): StartTag[] {
  return [...new Set(own.flatMap(({ link, around }) => elementsToMark(link, around, mark)))]
}

function fits(page: Menus, mark: CurrentMark): boolean {
  return toMark(page, mark).every((tag) =>
    mark.as === undefined ? without(tag, mark) : standInOf(tag, page) === mark.as,
  )
}

/** An item that is not current has `class=""` only on a site that writes it so. */
function leavesEmptyClass(page: Menus, mark: CurrentMark): boolean {
  const isEmptied = toMark(page, mark).some((tag) => without(tag, mark)?.get('class') === '')
  return isEmptied && !/class=(?:""|'')/i.test(page.doc.text)
}

/** A class that an item has on nearly every page is no mark of the current one. */
function isAlways(mark: CurrentMark, fitting: Menus[], pages: Menus[]): boolean {
  if (mark.as !== undefined) return false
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
  const { class: name, id } = mark
  const classes = tag.get('class')
  const rest = mark.first
    ? classes?.slice((name?.length ?? 0) + 1)
    : classes?.slice(0, -(name?.length ?? 0) - 1)
  const spellings = name
    ? [
        value.replace(` class="${name}"`, ''),
        value.replace(/(\sclass\s*=\s*["'])[^"']*/i, (_, opening) => opening + rest),
      ]
    : [value.replace(id ? ` id="${id}"` : ' aria-current="page"', '')]
  for (const spelling of spellings.filter((each) => each !== value)) {
    const [bare] = parse(spelling)
    const marked = bare?.type === 'startTag' ? bare.copy() : undefined
    if (marked) applyMark(marked, mark)
    if (marked?.value === value) return bare as StartTag
  }
  return undefined
}
