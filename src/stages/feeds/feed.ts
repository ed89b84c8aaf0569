import {
  didYouMean,
  type FinishContext,
  flagOf,
  isHtmlPage,
  isIndexPage,
  type Language,
  lastChangeOf,
  listOf,
  type Module,
  type Page,
} from 'htmledit/module'
import { stage } from 'htmledit/tree'
import { addressOf, folderOf } from 'htmledit/url'
import { editionOf, type Feed, isFor } from './editions.ts'
import { Entries } from './entries.ts'
import type { Entry } from './format.ts'
import { linkFeeds } from './links.ts'

const DEFAULT_LIMIT = 20

/** What became of the pages of one feed in one language. */
interface Outcome {
  written: number
  listed: number
  undated: Page | undefined
}

/** Writes each feed in each language, and links it from the heads of that language's pages. */
export const feed: Module = {
  name: 'htmledit:feed',
  version: '1.0.0',
  pure: true,
  stages: [stage(({ children }, context) => linkFeeds(children, context))],
  async finish(build) {
    const entries = new Entries(build)
    for (const each of build.config.feeds) {
      const outcomes: Outcome[] = []
      for (const language of languagesOf(build)) {
        if (!isFor(each, language, build.languages)) continue
        const outcome = await write(each, language, entries, build)
        if (outcome) outcomes.push(outcome)
      }
      if (outcomes.length > 0) noteWhatIsLeftOut(each, outcomes, build)
    }
  },
}

/** A language that has pages gets its feeds even while they are empty, so that no head depends on the entries. */
function languagesOf({ languages, pages }: FinishContext): (Language | undefined)[] {
  if (languages.length === 0) return [undefined]
  return languages.filter(
    ({ code }, index) => index === 0 || pages.some(({ localized }) => localized?.code === code),
  )
}

/** Undefined where the site has a file of its own at the feed's path. */
async function write(
  options: Feed,
  language: Language | undefined,
  made: Entries,
  build: FinishContext,
): Promise<Outcome | undefined> {
  const { config } = build
  const { path, format, ...about } = editionOf(options, language, config)
  if (build.files.has(path)) return undefined
  const { from = '', tag, where, limit = DEFAULT_LIMIT } = options
  const all = build
    .list({ from, tag, lang: language?.code, sort: '-date' })
    .filter((page) => isHtmlPage(page) && flagOf(page.data.feed) !== false)
  const listed = where === undefined ? all : await build.select(all, where)
  const entries: Entry[] = []
  let undated: Page | undefined
  for (const page of listed) {
    if (entries.length >= limit) break
    const changed = lastChangeOf(page, build)
    if (changed) entries.push(await made.of(page, changed, options, about.lang))
    else if (from || !isIndexPage(page, config)) undated ??= page
  }
  const [updated] = entries.map((entry) => entry.updated).sort((a, b) => Date.parse(b) - Date.parse(a))
  const home = addressOf((language && build.urlOf(`${language.folder}index.html`)) ?? '/', config)
  build.emit(path, format.write({ ...about, home, updated, entries }))
  return { written: entries.length, listed: listed.length, undated }
}

function noteWhatIsLeftOut(options: Feed, outcomes: Outcome[], build: FinishContext): void {
  const { from, tag, where, path } = options
  const isChosen = Boolean(from || tag || where)
  const name = build.config.feeds.length > 1 ? `The feed ${path}` : 'The feed'
  const page = outcomes.find(({ undated }) => undated)?.undated
  if (page && (isChosen || outcomes.every(({ written }) => written === 0)))
    build.warn('The feed leaves out pages that have no date, such as this one.', {
      code: 'left-out',
      page,
      fix: 'Give it a `date`, or `feed: false`.',
      severity: 'note',
    })
  if (!isChosen || outcomes.some(({ listed }) => listed > 0)) return
  const asked = [from && `in "${from}"`, tag && `with the tag "${tag}"`, where && `where ${where}`]
  build.warn(`${name} is empty, since there are no pages ${asked.filter(Boolean).join(' ')}.`, {
    code: 'left-out',
    fix: fixForEmpty(options, build),
    severity: 'note',
  })
}

function fixForEmpty({ from, tag, where }: Feed, { list, pages }: FinishContext): string {
  if (from && (!(tag || where) || list({ from }).length === 0)) {
    const folders = pages.map(({ path, localized }) => folderOf(localized?.path ?? path).slice(0, -1))
    return didYouMean(from, new Set(folders)) ?? 'Check `feed.from`.'
  }
  if (tag && (!where || list({ from, tag }).length === 0))
    return didYouMean(tag, new Set(pages.flatMap(({ data }) => listOf(data.tags)))) ?? 'Check `feed.tag`.'
  return 'Check `feed.where`.'
}
