import type { CurrentMark } from '../../config/settings.ts'
import type { StartTag } from '../start-tag.ts'
import { type Node, VOID_ELEMENTS } from '../tree.ts'

const SELECTOR = /^([a-z][\w-]*)?(?:#([^\s.#]+))?((?:\.[^\s.#]+)*)$/i
const ENDS_ITS_LIKE = /^(?:li|dt|dd|td|th|tr|p|a)$/

/** Whether a tag matches a selector of a name, an id and classes, such as `ul#menu` or `.nav-item`. */
export function matchesSelector(tag: StartTag, selector: string): boolean {
  const [isValid, name, id, classes] = SELECTOR.exec(selector) ?? []
  if (!isValid || (name && name.toLowerCase() !== tag.name) || (id && id !== tag.get('id'))) return false
  const own = classes ? (tag.get('class') ?? '').split(/\s+/) : []
  return (classes ?? '').split('.').every((each) => !each || own.includes(each))
}

/** Calls `visit` for each link, with the elements around it, outermost first. */
export function eachLink(
  nodes: readonly Node[],
  visit: (link: StartTag, around: readonly StartTag[]) => void,
): void {
  const open: StartTag[] = []
  for (const node of nodes) {
    if (node.type === 'endTag') {
      const at = open.findLastIndex(({ name }) => name === node.name)
      if (at >= 0) open.length = at
    }
    if (node.type !== 'startTag' || VOID_ELEMENTS.has(node.name)) continue
    if (open.at(-1)?.name === node.name && ENDS_ITS_LIKE.test(node.name)) open.pop()
    if (node.name === 'a') visit(node, open)
    open.push(node)
  }
}

/** The elements that a rule marks for one link: itself, or each one around it that the rule is `on`. */
export function elementsToMark(
  link: StartTag,
  around: readonly StartTag[],
  { on = 'a', within }: CurrentMark,
): StartTag[] {
  const start = within === undefined ? 0 : around.findIndex((tag) => matchesSelector(tag, within)) + 1
  if (within !== undefined && start === 0) return []
  return [...around.slice(start), link].filter((tag) => matchesSelector(tag, on))
}

export function applyMark(tag: StartTag, { class: name, aria, first = false }: CurrentMark): void {
  const classes = tag.get('class')
  if (name && classes === undefined) tag.add('class', name, first)
  else if (name && !classes?.split(/\s+/).includes(name))
    tag.set('class', (first ? [name, classes] : [classes, name]).filter(Boolean).join(' '))
  if (aria && tag.get('aria-current') === undefined) tag.add('aria-current', 'page', first)
}

/** Marks the links to the current page that templates and includes have brought, as the config's `current` says. */
export function markCurrent(
  nodes: readonly Node[],
  links: ReadonlySet<StartTag>,
  marks: readonly CurrentMark[],
): void {
  const shared = nodes.filter(({ origin }) => origin?.kind !== 'page')
  const hasNav = shared.some((node) => node.type === 'startTag' && node.name === 'nav')
  const marked: [StartTag, CurrentMark][] = []
  eachLink(shared, (link, around) => {
    for (const mark of links.has(link) ? marks : [])
      for (const tag of elementsToMark(link, around, { within: hasNav ? 'nav' : undefined, ...mark }))
        marked.push([tag, mark])
  })
  for (const [tag, mark] of marked) applyMark(tag, mark)
}
