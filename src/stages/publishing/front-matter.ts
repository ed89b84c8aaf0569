import { flagOf, formatOf, type Module, type Page, unlessBlank } from 'htmledit/module'
import { noteForeignKey, translatedKeys } from './foreign-keys.ts'

type Check = (value: unknown, page: Page) => string | false | undefined

const isGroup = (value: unknown) => typeof value === 'object'
const text: Check = (value) => isGroup(value) && 'Write it as text, in quotes.'
const flag: Check = (value) => flagOf(value) === undefined && 'Write true or false.'
const words: Check = (value) =>
  (Array.isArray(value) ? value : [value]).some(
    (item) => (item !== null && isGroup(item)) || typeof item === 'boolean',
  ) && 'Write a list of words, with quotes around any that has a colon or is true or false.'

/** For each key that has a meaning: how to mend a value that cannot have it. */
const checks = new Map<string, Check>(
  Object.entries({
    title: text,
    layout: text,
    description: text,
    sort: text,
    listed: flag,
    entities: flag,
    feed: flag,
    search: (value, page) => typeof value !== 'object' && flag(value, page),
    sitemap: (value, page) => !isGroup(value) && flag(value, page),
    tags: words,
    keywords: words,
    lang: (value) => !isLanguage(value) && 'Write a language tag, such as de or pt-BR.',
    url: (value, { formerly, url, data }) =>
      !formerly?.output &&
      data.permalink == null &&
      !url.includes(String(value).replace(/^\/|\/$|index\.html$/g, '')) &&
      'A path, such as /about/, sets the address. For a link to elsewhere, use another key.',
    text(value, { path }) {
      if (formatOf(path) !== 'text') return undefined
      const {
        paragraphs = 'block',
        unwrap = false,
        ...others
      } = isGroup(value) ? (value as Page['data']) : { value }
      const isSound =
        /^(?:block|line)$/.test(paragraphs) &&
        flagOf(unwrap) !== undefined &&
        Object.keys(others).length === 0
      return !isSound && 'Write it like text: { paragraphs: line, unwrap: true }.'
    },
  } satisfies Record<string, Check>),
)
const ENTITY = /&(?:(?:site|page|date)\.[\w.]+|[a-z]{2,8}|#\d+);/i

/** Reports the values that htmledit cannot use. A site may have its own use for them, so most are only noted. */
export const frontMatter: Module = {
  name: 'htmledit:front-matter',
  version: '1.0.0',
  pure: true,
  prepare(page, context) {
    const { warn } = context
    for (const key in page.data) {
      noteForeignKey(key, page, context)
      const check = checks.get(key)
      const value = check && unlessBlank(page.data[key])
      const fix = value !== undefined && check?.(value, page)
      if (fix)
        warn(`htmledit cannot use this value of \`${key}\`.`, {
          code: 'ignored-value',
          key,
          fix,
          severity: key === 'title' ? 'warning' : 'note',
          once: key === 'url',
        })
      const entity =
        (key === 'title' || key === 'description') && typeof value === 'string' && ENTITY.exec(value)?.[0]
      if (entity)
        warn(`${entity} is shown as it is typed, since front matter is plain text.`, {
          code: 'unexpanded-entity',
          key,
          fix: 'Type the text that it stands for, or put it in the layout.',
          severity: 'note',
        })
    }
    return translatedKeys(page, context)
  },
}

function isLanguage(value: unknown): boolean {
  return typeof value === 'string' && /^\s*(?:[a-z]{2,3}|x)(?:[-_][a-z\d]{1,8})*\s*$/i.test(value)
}
