import { merged } from './merge.ts'
import type { Data, LanguageOptions, ResolvedConfig } from './settings.ts'

/** A language of the site, with the site's data and labels as its pages see them. */
export interface Language {
  /** Its key in `languages`. */
  readonly code: string
  /** In its own words. */
  readonly name: string
  readonly dir: 'ltr' | 'rtl'
  /** Where its pages are, with a final slash. Empty for one that stands at the root. */
  readonly folder: string
  readonly site: Data
  readonly labels: Readonly<Record<string, string>>
}

/** Every word that htmledit itself writes into a page. */
export const LABELS: Readonly<Record<string, string>> = {
  previous: 'Previous',
  next: 'Next',
  pages: 'Pages',
  contents: 'Contents',
  languages: 'Languages',
  menu: 'Menu',
  breadcrumbs: 'Breadcrumbs',
  home: 'Home',
  footnotes: 'Footnotes',
  backToReference: 'Back to reference {number}',
  moved: 'This page has moved to {link}.',
  search: 'Search',
  searchResults: 'Results: {count}',
  noResults: 'Nothing found.',
  searchFailed: 'The search index cannot be loaded.',
  note: 'Note',
  tip: 'Tip',
  important: 'Important',
  warning: 'Warning',
  caution: 'Caution',
  info: 'Info',
  danger: 'Danger',
  details: 'Details',
  task: 'Task',
  table: 'Table',
}

const RIGHT_TO_LEFT = /^(?:Arab|Hebr|Thaa|Nkoo|Syrc|Adlm|Rohg|Mand|Samr|Yezi)$/

function directionOf(code: string): Language['dir'] {
  try {
    return RIGHT_TO_LEFT.test(new Intl.Locale(code.replaceAll('_', '-')).maximize().script ?? '')
      ? 'rtl'
      : 'ltr'
  } catch {
    return 'ltr'
  }
}

function nameOf(code: string): string {
  try {
    const tag = code.replaceAll('_', '-')
    const name = new Intl.DisplayNames([tag, 'en'], { type: 'language' }).of(tag) ?? code
    return name.replace(/^./u, (first) => first.toLocaleUpperCase(tag))
  } catch {
    return code
  }
}

/** Intl takes time to start, so the name and the direction wait until they are read. */
export function languageFor(
  code: string,
  folder: string,
  config: Pick<ResolvedConfig, 'site' | 'labels' | 'languages'>,
): Language {
  const own: LanguageOptions = (Object.hasOwn(config.languages ?? {}, code) && config.languages?.[code]) || {}
  let { name, dir = /^en(?:-|$)/.test(code) ? 'ltr' : undefined } = own
  return {
    code,
    folder,
    site: own.site ? merged(config.site, own.site) : config.site,
    labels: { ...LABELS, ...config.labels, ...own.labels },
    get name() {
      name ??= nameOf(code)
      return name
    },
    get dir() {
      dir ??= directionOf(code)
      return dir
    },
  }
}
