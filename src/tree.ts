export { afterCharset } from './markup/charset.ts'
export { addHeadingIds, anchorsOf, type Heading, headingsOf } from './markup/headings.ts'
export { lineOf } from './markup/line.ts'
export { fromMarkdown } from './markup/markdown/from-markdown.ts'
export type { Origin } from './markup/origin.ts'
export type { StartTag } from './markup/start-tag.ts'
export { bodyOf, elementAt, headEnd, startsDocument } from './markup/structure.ts'
export { parse } from './markup/tokenize.ts'
export {
  type Fold,
  isEndOf,
  isStartOf,
  mapProse,
  type Node,
  serialize,
  type Tree,
  textOf,
} from './markup/tree.ts'
export { type FoundUrl, mapUrls } from './markup/urls/attributes.ts'
export { markCurrent } from './markup/urls/current-link.ts'
export { refold } from './markup/urls/folds.ts'
export { resolverFor } from './markup/urls/resolver.ts'
export { stage } from './modules/stage.ts'
export { escapeAttribute, escapeText, escapeXml } from './text/escape.ts'
