import type { Module } from '../modules/module.ts'
import { convert } from './convert.ts'
import { drafts } from './drafts.ts'
import { entities } from './entities.ts'
import { feed } from './feed.ts'
import { headings } from './headings.ts'
import { highlight } from './highlight.ts'
import { keywords } from './keywords.ts'
import { layout } from './layout.ts'
import { links } from './links.ts'
import { listings } from './listings.ts'
import { pagination } from './pagination.ts'
import { paragraphs } from './paragraphs.ts'
import { preprocess } from './preprocess.ts'
import { redirects } from './redirects.ts'
import { sitemap } from './sitemap.ts'
import { tags } from './tags.ts'
import { toc } from './toc.ts'
import { urls } from './urls.ts'

const inOrder = [
  listings,
  preprocess,
  convert,
  paragraphs,
  entities,
  layout,
  headings,
  toc,
  highlight,
  feed,
  keywords,
  urls,
  redirects,
  sitemap,
  links,
  // Late, so that they also see the pages that other modules generate.
  tags,
  pagination,
  drafts,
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

/** These also run on templates and includes that are plain text. */
export const TEXT_STAGES: string[] = [preprocess.name, convert.name, paragraphs.name]
