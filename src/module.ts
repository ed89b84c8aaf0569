export type { Language } from './config/languages.ts'
export { nameOfSite } from './config/public-url.ts'
export type { FeedOptions, ResolvedConfig, TextOptions } from './config/settings.ts'
export { type TextSteps, textSteps } from './config/text-steps.ts'
export type { EntityContext, EntityResult, ListQuery, Selection } from './entities/context.ts'
export { formatOf } from './markup/origin.ts'
export { checkLimit } from './messages/limits.ts'
export { fail } from './messages/message.ts'
export { didYouMean } from './messages/suggest.ts'
export type {
  BuildContext,
  FinishContext,
  GeneratedPage,
  Module,
  PrepareContext,
  RenderedBuildContext,
  StageContext,
} from './modules/module.ts'
export { lastChangeOf } from './source/last-change.ts'
export {
  flagOf,
  isHtmlPage,
  isIndexPage,
  isNotFoundPage,
  isYes,
  type Page,
  unlessBlank,
} from './source/page.ts'
export { listOf } from './text/list.ts'
export { type Term, termsOf } from './text/slug.ts'
