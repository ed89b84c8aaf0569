import type { Module, ResolvedConfig } from 'htmledit/module'
import { headings } from './content/headings.ts'
import { keywords } from './content/keywords.ts'
import { toc } from './content/toc.ts'
import { unused } from './content/unused.ts'
import { wellFormed } from './content/well-formed.ts'
import { feed } from './feeds/feed.ts'
import { highlight } from './highlight/highlight.ts'
import { images } from './images/images.ts'
import { sharpFor } from './images/sharp.ts'
import { languages } from './languages/languages.ts'
import { entities } from './layout/entities.ts'
import { layout } from './layout/layout.ts'
import { links } from './links/link-check.ts'
import { redirects } from './links/redirects.ts'
import { urls } from './links/urls.ts'
import { listings } from './listings/listings.ts'
import { pagination } from './listings/pagination.ts'
import { tags } from './listings/tags.ts'
import { access } from './markdown/access.ts'
import { alerts } from './markdown/alerts.ts'
import { codeBlocks } from './markdown/code-blocks.ts'
import { diagrams } from './markdown/diagrams.ts'
import { math } from './markdown/math.ts'
import { unreadSyntax } from './markdown/unread-syntax.ts'
import { wikilinks } from './markdown/wikilinks.ts'
import { menu } from './menu/menu.ts'
import { drafts } from './publishing/drafts.ts'
import { frontMatter } from './publishing/front-matter.ts'
import { seo } from './publishing/seo.ts'
import { sitemap } from './publishing/sitemap.ts'
import { search } from './search/search.ts'
import { layoutSsi, ssi } from './ssi/ssi.ts'
import { convert } from './text/convert.ts'
import { paragraphs } from './text/paragraphs.ts'
import { preprocess } from './text/preprocess.ts'

const inOrder = [
  frontMatter,
  listings,
  preprocess,
  convert,
  paragraphs,
  entities,
  ssi,
  layout,
  layoutSsi,
  alerts,
  wikilinks,
  math,
  diagrams,
  unused,
  languages,
  headings,
  toc,
  highlight,
  seo,
  feed,
  keywords,
  urls,
  // After the site's own plugins, which may have dealt with the same things.
  codeBlocks,
  access,
  unreadSyntax,
  redirects,
  sitemap,
  links,
  images,
  wellFormed,
  // Late, so that they also see the pages that other modules generate.
  tags,
  pagination,
  menu,
  drafts,
  // Last, so that it can give way to an index that another module emits.
  search,
]

/** Each declares its neighbours, so that a module which replaces one by name also takes its place. */
export const builtInModules: Module[] = inOrder.map((module, index) => ({
  ...module,
  after: inOrder.slice(Math.max(0, index - 1), index).map(({ name }) => name),
  before: inOrder.slice(index + 1, index + 2).map(({ name }) => name),
}))

/** Where a module runs unless it declares otherwise. The link check, and drafts, have the last word. */
export const defaultPlace: { after: string; before: string[] } = {
  after: keywords.name,
  before: [urls.name, links.name],
}

export const ENTITIES_STAGE: string = entities.name

/** No built-in stage looks at the spans that it adds as `raw` HTML, so they need not become nodes. */
export const COLOURING_STAGE: string = highlight.name

/** What these emit for one page does not depend on the others, so the preview need not render them all. */
export const PAGEWISE_FINISHERS: string[] = [images.name]

/** Whether the optional package that this config needs is there, since pages differ without it. */
export function hasPeers(config: ResolvedConfig): boolean {
  return !config.images || typeof sharpFor(config) !== 'string'
}

/** These also run on templates and includes that are plain text. */
export const TEXT_STAGES: string[] = [preprocess.name, convert.name, paragraphs.name]
