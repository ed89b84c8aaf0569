export interface TextOptions {
  /** What makes a paragraph: a block between blank lines (the default), or each line. */
  paragraphs?: 'block' | 'line'
  /** Join hard-wrapped lines first. */
  unwrap?: boolean
}

export interface MarkdownOptions {
  /** `$…$` and `$$…$$` as MathML. */
  math?: boolean
  /** `[[Page]]` and `![[picture.png]]`, found by name. */
  wikilinks?: boolean
  /** Draw `mermaid` blocks. `auto` does so only if the project has that package. */
  diagrams?: boolean | 'auto'
  /** `::: tip` and `!!! note`, as alerts. */
  containers?: boolean
  /** Typographic quotes, dashes and ellipses. */
  smart?: boolean
  /** Definition lists. */
  definitions?: boolean
}

export interface FeedOptions {
  /** The folder whose pages are the entries. Default: the whole site. */
  from?: string
  /** Default: `site.title`, else the host of `url`. */
  title?: string
  /** Default: `site.author`, else the feed's title. */
  author?: string
  /** How many of the newest pages. Default: 20. */
  limit?: number
  /** From the output folder, or from each language's. Default: feed.xml, rss.xml or feed.json, by `format`. */
  path?: string
  /** Default: the one that `path` names, else `atom`. */
  format?: 'atom' | 'rss' | 'json'
  /** Only the pages that have this tag. */
  tag?: string
  /** Only the pages that meet this condition, as in `item.featured`. */
  where?: string
  /** Default: `full`. */
  content?: 'full' | 'summary'
}

export type ResolvedFeed = FeedOptions & Required<Pick<FeedOptions, 'path' | 'format'>>

export interface LanguageOptions {
  /** Default: its own name for itself. */
  name?: string
  /** Default: that of its script. */
  dir?: 'ltr' | 'rtl'
  /** Lies over the site's. */
  site?: Data
  labels?: Record<string, string>
}

interface ImageOptions {
  /** The widths of the copies, in pixels. Default: 320, 640, 960, 1280 and 1920. */
  widths?: number[]
  /** Default: `['webp']`. */
  formats?: ('avif' | 'webp')[]
  /** From 1 to 100. Default: 80 for WebP, and 55 for AVIF. */
  quality?: number
  /** The `sizes` of a tag that has none. Default: the window's width, up to the picture's own. */
  sizes?: string
}

/** One way in which a template's link to the current page is marked. */
export interface CurrentMark {
  /** The class to add. */
  class?: string | undefined
  /** Add `aria-current="page"`. */
  aria?: boolean | undefined
  /** What gets it: a selector such as `li` or `.item`, for the link or for elements around it. Default: the link. */
  on?: string | undefined
  /** Only links inside such an element count. Default: `nav`, on a page whose templates have one. */
  within?: string | undefined
  /** Put it before the other classes, or the other attributes. */
  first?: boolean | undefined
}

/** Any data: `site` in the config, and front matter. */
// biome-ignore lint/suspicious/noExplicitAny: users read their own data, and should not have to cast it.
export type Data = Record<string, any>

type Silenced = string | Record<string, true | string | string[]>

/** The config keys that hold plain data. */
export interface Settings {
  /** The folder of pages. Default: `site`. */
  source?: string
  /** The folder of layouts and shared pieces. Default: `templates`. */
  templates?: string
  /** The folder of JSON, YAML, TOML and CSV files, read as `&data.name;`. Default: `data`. */
  data?: string
  /** The folder of the project's own modules. Default: `plugins`. */
  plugins?: string
  /** `docs`, `blog`, a path or a package. */
  theme?: string
  /** Where the site is written. Default: `_site`. */
  out?: string
  /** The site's public address. It turns the sitemap on, and its path is the default `base`. */
  url?: string
  /** Goes before root-absolute URLs. `./` makes them relative. */
  base?: string
  /** `file` (the default) turns a/b.md into a/b.html, and `pretty` into a/b/index.html. */
  urls?: 'file' | 'pretty'
  /** The language of pages that name none. `system` takes the machine's. Default: `en-US`. */
  locale?: string
  /** The site's languages, by code. The first is the default. */
  languages?: Record<string, LanguageOptions>
  /** The words that htmledit writes into pages, and any others, read as `&labels.key;`. */
  labels?: Record<string, string>
  /** An IANA zone, such as `Europe/Berlin`. */
  timeZone?: string
  /** Any data, read as `&site.key;`. */
  site?: Data
  /** Globs under `source`, each with front matter for the pages that match. Later ones win, and a page's own over all. */
  defaults?: Record<string, Data>
  /** Makes `post/post.md` the index of its folder. */
  bundles?: boolean
  /** The front matter keys whose values each get a page. Default: `tags`. */
  taxonomies?: string[]
  keywords?: { site?: string | string[]; attribute?: 'name' | 'http-equiv' }
  text?: TextOptions
  /** More syntax for Markdown. Any object here also makes its code, tables and task boxes accessible. */
  markdown?: MarkdownOptions
  /** Whether to convert characters, or by which table. Default: in text pages only. */
  convert?: boolean | string
  /** Rows to add to a conversion table, or new tables. */
  tables?: Record<string, Record<string, string>>
  /** Globs under `source` that are copied as they are. */
  copy?: string | string[]
  /** Globs under `source` that are left out. */
  ignore?: string | string[]
  /** The encoding of files that declare none and are not UTF-8: a label, or globs to labels. */
  encoding?: string | Record<string, string>
  /** Write a changed page in the encoding that it came in, and not as UTF-8. */
  keepEncoding?: boolean
  /** Expand server-side includes, and take `.shtml` files for pages. */
  ssi?: boolean
  /** Also load the modules in the user's own folder. */
  userModules?: boolean
  /** Index the pages' content with Pagefind, for `&search;`. */
  search?: boolean
  /** Colour code with Shiki: `true`, a theme, or a light and a dark one. */
  highlight?: boolean | string | { light: string; dark: string }
  /** `true` writes an Atom feed at feed.xml. Options describe a feed, and a list several. It needs `url`. */
  feed?: boolean | FeedOptions | FeedOptions[]
  /** Give pictures their size, smaller copies and lazy loading. It needs the package sharp. */
  images?: boolean | ImageOptions
  /** Warn of broken internal links. Default: `true`. `ignore` has globs for paths that something else serves. */
  checkLinks?: boolean | { ignore?: string | string[] }
  /**
   * From where a page's relative link counts when it names no source file: the page's file (`source`, the
   * default), or its URL (`published`), as in Jekyll, Hugo and Eleventy.
   */
  links?: 'source' | 'published'
  /** How a template's link to the current page is marked. Default: by `aria-current`, inside a `nav`. */
  current?: boolean | CurrentMark | CurrentMark[]
  /** With `false`, a page that is dated after the build's instant is held back. Default: `true`. */
  future?: boolean
  /** Notes and warnings to hide: codes, or codes to the globs of the files in which to hide them. */
  silence?: Silenced | Silenced[]
}

type Defaulted =
  'source' | 'templates' | 'data' | 'plugins' | 'out' | 'base' | 'urls' | 'locale' | 'site' | 'tables'

/** The settings with their defaults filled in. Folders are absolute. */
export interface ResolvedConfig extends Omit<Settings, Defaulted>, Required<Pick<Settings, Defaulted>> {
  root: string
  /** Where the theme's templates and files are, and the globs that only it has in `defaults`. */
  themeParts?: { templates: string; files: string; globs: string[] }
  /** Whether pages marked `draft` are built. */
  drafts: boolean
  /** `feed`, as a list. */
  feeds: ResolvedFeed[]
}
