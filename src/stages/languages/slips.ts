import { didYouMean, type FinishContext, type Page, type PrepareContext, unlessBlank } from 'htmledit/module'

const TAG = '[a-z]{2}(?:[-_][a-z]{2,4})?'
const SUFFIX = new RegExp(`(?<=[^/])\\.(${TAG})(?=\\.\\w+$)`, 'i')
const TOP_FOLDER = new RegExp(`^(${TAG})/`, 'i')
const PLACEHOLDERS = { backToReference: '{number}', moved: '{link}' }
const NOTE = { code: 'ignored-value', severity: 'note' } as const

const normal = (tag: string) => tag.trim().toLowerCase().replaceAll('_', '-')

/** Front matter that is meant to choose a language or a translation, and does not. */
export function noteKeySlips({ localized, data }: Page, { config, warn }: PrepareContext): void {
  if (!localized) {
    if (unlessBlank(data.translationKey) !== undefined)
      warn('`translationKey` does nothing, since the config has no `languages`.', {
        ...NOTE,
        key: 'translationKey',
        fix: 'Add them.',
        once: true,
      })
    return
  }
  const codes = Object.keys(config.languages ?? {})
  if (!codes.includes(localized.code))
    warn(`\`languages\` has no "${localized.code}", so only lang=all lists this page with the others.`, {
      ...NOTE,
      key: 'lang',
      fix: didYouMean(localized.code, codes) ?? 'Add it to the config.',
    })
  for (const key in data) {
    const isForKey = /^translation[-_]?key$/i.test(key) && data.translationKey === undefined
    const isForLang =
      /^(?:language|locale)$/i.test(key) &&
      codes.some((code) => code !== localized.code && normal(code) === normal(String(data[key])))
    if (isForKey || isForLang)
      warn(`\`${key}\` has no effect here.`, {
        ...NOTE,
        key,
        fix: `Write \`${isForKey ? 'translationKey' : 'lang'}\`.`,
        once: true,
      })
  }
}

/** What only the whole site shows. */
export function noteSiteSlips(build: FinishContext): void {
  notePlaceholders(build)
  if (!build.config.languages) return
  warnOfSharedKeys(build)
  noteUnlistedLanguages(build)
  noteMissingNotFound(build)
}

function notePlaceholders({ config, warn }: FinishContext): void {
  const groups = Object.entries(config.languages ?? {}).map(([code, { labels }]) => ({
    name: `languages.${code}.labels`,
    labels,
  }))
  for (const { name, labels } of [{ name: 'labels', labels: config.labels }, ...groups])
    for (const [key, known] of Object.entries(PLACEHOLDERS)) {
      const typed = labels?.[key]?.match(/\{[^{}]*\}/g)?.find((each) => each !== known)
      if (typed)
        warn(`${typed} in \`${name}.${key}\` is shown as it is typed.`, {
          code: 'ignored-value',
          fix: `Write ${known}.`,
        })
    }
}

function warnOfSharedKeys({ pages, warn }: FinishContext): void {
  const owners = new Map<string, Page>()
  for (const page of pages) {
    const key = unlessBlank(page.data.translationKey)
    if (key === undefined) continue
    const id = `${page.localized?.code} ${key}`
    const first = owners.get(id)
    if (!first) owners.set(id, page)
    else
      warn(`${first.source} has this \`translationKey\` too, in the same language.`, {
        code: 'ignored-value',
        page,
        key: 'translationKey',
        fix: 'Give one of them another.',
      })
  }
}

/** `it/` and `setup.sh.md` need not be languages, so a name counts only if all its pages mirror others. */
function noteUnlistedLanguages({ pages, languages, warn }: FinishContext): void {
  const paths = new Set(pages.map(({ localized }) => localized?.path))
  const usual = pages.filter(({ localized }) => localized?.code === languages[0]?.code)
  for (const [pattern, kind] of [
    [TOP_FOLDER, 'folder'],
    [SUFFIX, 'suffix'],
  ] as const) {
    const firsts = new Map<string, Page | false>()
    for (const page of usual) {
      const path = page.localized?.path ?? ''
      const tag = pattern.exec(path)?.[1]
      if (tag) firsts.set(tag, paths.has(path.replace(pattern, '')) && (firsts.get(tag) ?? page))
    }
    for (const [tag, page] of firsts) {
      if (!page || !isKnownLanguage(tag)) continue
      const near = languages.find(({ code }) => normal(code).split('-')[0] === normal(tag).split('-')[0])
      warn(`\`languages\` has no "${tag}", so pages with that ${kind} count as "${languages[0]?.code}".`, {
        ...NOTE,
        page,
        fix: `Add it to the config${near ? `, or rename the ${kind} to ${near.code}` : ''}.`,
      })
    }
  }
}

function isKnownLanguage(tag: string): boolean {
  return Intl.DateTimeFormat.supportedLocalesOf(tag.slice(0, 2)).length > 0
}

function noteMissingNotFound({ pages, languages, files, warn }: FinishContext): void {
  if (files.has('404.html')) return
  const page = pages.find(({ output }) => output === `${languages[0]?.folder}404.html`)
  if (page)
    warn('The site has no 404.html at its root, which is where most hosts look for it.', {
      code: 'left-out',
      severity: 'note',
      page,
      fix: 'Move this page to the top of the source folder.',
    })
}
