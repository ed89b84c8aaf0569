const words = (text: string): ReadonlySet<string | undefined> => new Set(text.split(/\s+/))

export const RAW_ELEMENTS: ReadonlySet<string | undefined> = words('script style title')
const VOID = words('area base br embed hr img input link meta source track wbr')
const OF_HEAD = words('base link meta script style title')
const PHRASES =
  words(`a abbr audio b bdi bdo button canvas cite code data del dfn em i ins kbd label legend map mark
  picture q s samp small span strong sub sup time u var video`)
/** Each of these ends an open paragraph. */
const BLOCKS =
  words(`address article aside blockquote dd details dialog div dl dt fieldset figcaption figure footer
  h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre section summary table ul`)
const SECTIONS = words('thead tbody tfoot')
const PARENTS = new Map<string, ReadonlySet<string | undefined>>([
  ['li', words('ul ol menu')],
  ...['dd', 'dt'].map((name) => [name, words('dl')] as const),
  ...['thead', 'tbody', 'tfoot'].map((name) => [name, words('table')] as const),
  ['tr', SECTIONS],
  ...['td', 'th'].map((name) => [name, words('tr')] as const),
])
const HOLD_NO_TEXT = words('head table thead tbody tfoot tr')
const HEADING = /^h[1-6]$/

export function isVoid(name: string): boolean {
  return VOID.has(name)
}

export function mayHoldText(parent: string | undefined): boolean {
  return !HOLD_NO_TEXT.has(parent)
}

/** Whether a parser is sure to put this element inside the last of the open ones, and to do nothing else. */
export function mayStandIn(name: string, open: readonly string[]): boolean {
  const parent = open.at(-1)
  if (parent === 'head') return OF_HEAD.has(name)
  if (BLOCKS.has(name) && (open.includes('p') || HEADING.test(parent ?? ''))) return false
  const parents = PARENTS.get(name)
  if (parents || HOLD_NO_TEXT.has(parent)) return !!parents?.has(parent)
  if (name === 'a' || name === 'button') return !open.includes(name)
  return PHRASES.has(name) || BLOCKS.has(name) || VOID.has(name) || OF_HEAD.has(name) || name.includes('-')
}
