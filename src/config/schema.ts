import { distance } from 'fastest-levenshtein'
import { IANAZone } from 'luxon'
import * as v from 'valibot'
import { error, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { encodingNamed } from '../system/encodings.ts'
import { LABELS } from './languages.ts'
import { placeOfKey } from './place-of-key.ts'

export const plain: v.GenericSchema<Record<string, unknown>> = v.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'an object',
)
const strings = v.union([v.string(), v.array(v.string())], 'a string or a list of strings')
const frontMatter = v.pipe(
  plain,
  v.record(
    v.string(),
    v.custom((value) => isData(value), "plain data. To compute a key, use a module's `prepare`"),
  ),
)
const folder = v.pipe(v.string(), v.nonEmpty('the path of a folder'))
const wholeUpTo = (most: number) =>
  v.custom(
    (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
    `a whole number from 1 to ${most}`,
  )
const encoding = v.pipe(v.string(), v.check(isEncoding, 'an encoding such as "windows-1252" or "shift_jis"'))
export const plugins: v.GenericSchema = v.array(
  v.custom((item) => !item || typeof item !== 'string', 'the imported plugin itself, not its name'),
)

export const entities: v.GenericSchema = v.pipe(
  plain,
  v.record(v.string(), v.custom(isEntity, 'a string, { html }, { file } or a function')),
)

/** An object whose keys are all optional, and all known. */
export const options = (entries: v.ObjectEntries): v.GenericSchema =>
  v.pipe(plain, v.partial(v.looseObject(entries)), v.rawCheck(refuseUnknownKeys(Object.keys(entries))))

/** Picks the schema by the value's kind, since a plain union cannot say which of its parts was meant. */
const objectOr = (object: v.GenericSchema, other: v.GenericSchema) =>
  v.lazy((value) => (typeof value === 'object' ? object : other))

/** The keys that a config and a module share for unified plugins. */
export const unifiedKeys: v.ObjectEntries = {
  remark: plugins,
  remarkRehype: options({
    allowDangerousHtml: v.boolean(),
    clobberPrefix: v.nullable(v.string()),
    footnoteBackContent: v.unknown(),
    footnoteBackLabel: v.unknown(),
    footnoteLabel: v.string(),
    footnoteLabelProperties: plain,
    footnoteLabelTagName: v.string(),
    handlers: plain,
    passThrough: v.array(v.string()),
    unknownHandler: v.function('a function'),
  }),
  rehype: v.lazy((value) =>
    v.is(plain, value) ? options({ content: plugins, document: plugins }) : plugins,
  ),
}

const silenced = objectOr(
  v.pipe(plain, v.record(v.string(), v.union([v.literal(true), strings], 'true, a glob or a list of globs'))),
  v.string('a list of codes, or { code: [globs] }'),
)

// A label of the site's own may have any name, but one that is nearly a built-in one's is a slip.
const labels = v.pipe(
  plain,
  v.record(v.string(), v.string()),
  v.rawCheck(
    refuseUnknownKeys(Object.keys(LABELS), (key, known) => known.every((name) => !isOneSlipFrom(key, name))),
  ),
)

const languages = v.pipe(
  plain,
  v.check(
    (value) => Object.keys(value).length > 0,
    "at least one language, such as { en: { name: 'English' } }",
  ),
  v.record(
    v.pipe(
      v.string(),
      v.check(
        (code) => code !== 'all' && isLocale(code.replaceAll('_', '-')),
        'a language tag such as "fr" or "pt-BR"',
      ),
    ),
    options({ name: v.string(), dir: v.picklist(['ltr', 'rtl']), site: plain, labels }),
  ),
)

const feed = options({
  from: v.string(),
  title: v.string(),
  author: v.string(),
  limit: v.pipe(v.number(), v.minValue(1, 'at least 1')),
  path: v.string(),
  format: v.picklist(['atom', 'rss', 'json']),
  tag: v.pipe(v.string(), v.regex(/\S/, 'the name of a tag')),
  where: v.string('a condition in quotes, such as "item.featured"'),
  content: v.picklist(['full', 'summary']),
})

const selector = v.pipe(
  v.string(),
  v.regex(
    /^(?=.)(?:[a-z][\w-]*)?(?:#[^\s.#]+)?(?:\.[^\s.#]+)*$/i,
    'a name, an #id or a .class, as in "ul.menu"',
  ),
)
const currentMark = v.pipe(
  options({ class: v.string(), aria: v.boolean(), on: selector, within: selector, first: v.boolean() }),
  v.check(
    (mark) => !v.is(plain, mark) || !!(mark.class || mark.aria),
    "an object with a `class` or `aria`, such as { class: 'active' }",
  ),
)

const entries = {
  source: folder,
  templates: folder,
  data: folder,
  plugins: folder,
  out: folder,
  theme: v.pipe(v.string(), v.nonEmpty('"docs", "blog", a path or a package')),
  url: v.pipe(v.string(), v.check(isWebAddress, 'a full address such as "https://example.com/"')),
  base: v.pipe(v.string(), v.regex(/^(?!\.\.)[^?#"<>\\]*$/, 'a path such as "/docs/", or "./"')),
  urls: v.picklist(['file', 'pretty']),
  locale: v.pipe(v.string(), v.check(isLocale, 'a language tag such as "de-CH", or "system"')),
  timeZone: v.pipe(v.string(), v.check(isZone, 'a zone such as "Europe/Berlin" or "UTC"')),
  languages,
  labels,
  site: plain,
  defaults: v.pipe(plain, v.record(v.string(), frontMatter)),
  bundles: v.boolean(),
  taxonomies: v.array(
    v.pipe(v.string(), v.regex(/^[\p{L}\p{N}_-]+$/u, 'a front matter key, such as "authors"')),
  ),
  entities,
  keywords: options({ site: strings, attribute: v.picklist(['name', 'http-equiv']) }),
  text: options({ paragraphs: v.picklist(['block', 'line']), unwrap: v.boolean() }),
  markdown: options({
    math: v.boolean(),
    wikilinks: v.boolean(),
    diagrams: v.union([v.boolean(), v.literal('auto')], "true, false or 'auto'"),
    containers: v.boolean(),
    smart: v.boolean(),
    definitions: v.boolean(),
  }),
  convert: v.union([v.boolean(), v.string()], "true, false or a table's name"),
  tables: v.record(v.string(), v.record(v.pipe(v.string(), v.nonEmpty('a row with a key')), v.string())),
  copy: strings,
  ignore: strings,
  encoding: objectOr(v.record(v.string(), encoding), encoding),
  ssi: v.boolean(),
  keepEncoding: v.boolean(),
  modules: v.array(v.unknown()),
  ...unifiedKeys,
  pure: v.boolean(),
  userModules: v.boolean(),
  search: v.boolean(),
  highlight: objectOr(
    v.intersect([
      options({ light: v.unknown(), dark: v.unknown() }),
      v.looseObject({ light: v.string(), dark: v.string() }),
    ]),
    v.union([v.boolean(), v.string()], 'true, a theme, or { light, dark }'),
  ),
  feed: v.lazy((value) =>
    Array.isArray(value)
      ? v.array(feed)
      : objectOr(feed, v.boolean('true, options such as { from: "blog" }, or a list of options')),
  ),
  images: objectOr(
    options({
      widths: v.pipe(v.array(wholeUpTo(16383)), v.nonEmpty('a list such as [480, 960]')),
      formats: v.pipe(v.array(v.picklist(['avif', 'webp'])), v.nonEmpty("a list such as ['webp']")),
      quality: wholeUpTo(100),
      sizes: v.pipe(v.string(), v.nonEmpty('a length such as "100vw"')),
    }),
    v.boolean('true, or options such as { widths: [480, 960] }'),
  ),
  checkLinks: objectOr(options({ ignore: strings }), v.boolean("true, false or { ignore: ['api/**'] }")),
  links: v.picklist(['source', 'published']),
  current: v.lazy((value) =>
    Array.isArray(value)
      ? v.array(currentMark)
      : objectOr(currentMark, v.boolean("false, or { class: 'active' }")),
  ),
  future: v.boolean(),
  silence: v.lazy((value) => (Array.isArray(value) ? v.array(silenced) : silenced)),
}

const schema = options(entries)

export const configKeys: string[] = Object.keys(entries)

/** Every fault in a config. `source` is the config file, when the value came from one. */
export function checkConfig(value: unknown, source?: { file: string; text: string }): Message[] {
  return faultsOf(schema, value, 'config').map(({ keys, message, fix }) =>
    error('bad-config', message, fix, source && placeOfKey(keys, source)),
  )
}

export function faultsOf(
  against: v.GenericSchema,
  value: unknown,
  what: string,
): { keys: string[]; message: string; fix: string }[] {
  const { issues = [] } = v.safeParse(against, value, { message: (issue) => nounFor(issue.expected) })
  return issues.map((issue) => {
    const keys = issue.path?.map((step) => String(step.key)) ?? []
    const name = keys.length > 0 ? `\`${keys.join('.')}\`` : 'The default export'
    if (issue.type === 'raw_check')
      return { keys, message: `Unknown ${what} key ${name}.`, fix: issue.message }
    if (issue.input === undefined)
      return { keys, message: `${name} is missing.`, fix: `Add it to the ${what}.` }
    const choices = issue.type === 'picklist' ? (issue.expected?.match(/[\w-]+/g) ?? []) : []
    const fix = didYouMean(String(issue.input), choices) ?? `Make it ${issue.message}.`
    return { keys, message: `${name} cannot be ${nounOf(issue.input)}.`, fix }
  })
}

/** Short words are often one letter apart, as `page` and `pages`, or `text` and `next`, are. */
function isOneSlipFrom(key: string, name: string): boolean {
  return (
    key.toLowerCase() === name.toLowerCase() ||
    (name.length > 5 && `${key}s` !== name && distance(key, name) === 1)
  )
}

function refuseUnknownKeys(known: string[], isOwn = (_key: string, _known: string[]) => false) {
  // biome-ignore lint/suspicious/noExplicitAny: valibot's context is generic over an inferred object type.
  return ({ dataset, addIssue }: v.RawCheckContext<any>) => {
    if (!v.is(plain, dataset.value)) return
    const input = dataset.value
    for (const key of Object.keys(input).filter((key) => !known.includes(key) && !isOwn(key, known))) {
      addIssue({
        message: didYouMean(key, known, (name) => `\`${name}\``) ?? `The keys are ${known.join(', ')}.`,
        path: [{ type: 'object', origin: 'key', input, key, value: input[key] }],
      })
    }
  }
}

function nounFor(expected: string | null): string {
  const nouns: Record<string, string> = {
    string: 'a string',
    number: 'a number',
    boolean: 'true or false',
    Array: 'a list',
    Object: 'an object',
  }
  return nouns[expected ?? ''] ?? (expected ?? 'valid').replace(/[()]/g, '').replaceAll('|', 'or')
}

function nounOf(value: unknown): string {
  if (Array.isArray(value)) return 'a list'
  if (typeof value === 'string') return JSON.stringify(value)
  return typeof value === 'function' ? 'a function' : v.is(plain, value) ? 'this object' : String(value)
}

function isEntity(value: unknown): boolean {
  if (['string', 'number', 'function'].includes(typeof value)) return true
  return v.is(plain, value) && (typeof value.html === 'string' || typeof value.file === 'string')
}

/** Whether front matter could hold it. The depth ends a loop. */
function isData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return !/^(?:function|symbol|bigint)$/.test(typeof value)
  return depth < 100 && Object.values(value).every((item) => isData(item, depth + 1))
}

function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url)
}

function isZone(name: string): boolean {
  return name === 'UTC' || IANAZone.isValidZone(name)
}

function isLocale(tag: string): boolean {
  try {
    return tag === 'en-US' || Intl.getCanonicalLocales(tag).length === 1
  } catch {
    return false
  }
}

function isEncoding(label: string): boolean {
  return encodingNamed(label) !== undefined
}
