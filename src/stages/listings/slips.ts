import { type BuildContext, didYouMean, type Page, termsOf } from 'htmledit/module'

type Warn = (message: string, options: { code: string; fix: string; severity?: 'note' | 'warning' }) => void

interface Tags {
  names: Set<string>
  /** Keys and slugs, by which a listing may name them. */
  spellings: Set<string>
}

// A listing in the layout asks the same for every page.
const folderFixes = new WeakMap<
  readonly Page[],
  { folders: Set<string>; fixes: Map<string, string | undefined> }
>()
const tagNames = new WeakMap<readonly Page[], Tags>()

/** An empty folder is no fault, but one that is a letter away from a real one is likely a slip. */
export function suggestFolder(from: string, pages: readonly Page[], warn: Warn): void {
  const typed = from.replace(/^\/|\/$/g, '')
  const known = folderFixes.get(pages) ?? { folders: foldersOf(pages), fixes: new Map() }
  folderFixes.set(pages, known)
  if (!known.fixes.has(typed))
    known.fixes.set(typed, known.folders.has(typed) ? undefined : didYouMean(typed, known.folders))
  const fix = known.fixes.get(typed)
  if (fix) warn(`There are no pages in "${typed}".`, { code: 'bad-argument', fix })
}

function foldersOf(pages: readonly Page[]): Set<string> {
  const folders = new Set<string>()
  for (const path of pages.flatMap(({ path, localized }) => (localized ? [path, localized.path] : path)))
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1))
      folders.add(path.slice(0, end))
  return folders
}

/** A tag may be waiting for its first page, so one that no page has is only noted. */
export function suggestTag(tag: string, pages: readonly Page[], warn: Warn): void {
  const known = tagNames.get(pages) ?? tagsOf(pages)
  tagNames.set(pages, known)
  const [term] = termsOf([tag])
  if (!term || known.spellings.has(term.key) || known.spellings.has(tag)) return
  warn(`No page has the tag "${tag}".`, {
    code: 'bad-argument',
    fix: didYouMean(tag, known.names) ?? "Correct it, or add it to a page's `tags`.",
    severity: 'note',
  })
}

function tagsOf(pages: readonly Page[]): Tags {
  const terms = pages.flatMap(({ data }) => termsOf(data.tags))
  return {
    names: new Set(terms.map(({ name }) => name)),
    spellings: new Set(terms.flatMap(({ key, slug }) => [key, slug])),
  }
}

export function checkLanguage(
  lang: string,
  found: readonly Page[],
  { languages }: Pick<BuildContext, 'languages'>,
  warn: Warn,
): void {
  const codes = languages.map(({ code }) => code)
  if (codes.length === 0)
    warn(`lang=${lang} does nothing, since the config has no \`languages\`.`, {
      code: 'bad-argument',
      fix: 'Add them, or remove it.',
      severity: 'note',
    })
  else if (found.length === 0 && ![...codes, 'all'].some((code) => code.toLowerCase() === lang.toLowerCase()))
    warn(`The site has no language "${lang}".`, {
      code: 'bad-argument',
      fix: `Give ${codes.join(', ')} or all.`,
    })
}

/** Pages that have the key come first, so the first page shows whether any has it. */
export function checkSortKey(sort: string | undefined, [first]: readonly Page[], warn: Warn): void {
  const key = sort?.trim().replace(/^[-+]/, '').split('.')[0]
  const keys = ['title', 'path', 'url', 'date', 'modified', ...Object.keys(first?.data ?? {})]
  if (!key || !first || keys.some((each) => each.toLowerCase() === key.toLowerCase())) return
  const near = didYouMean(key, keys)
  warn(`No page here has the key "${key}", so they are listed by path.`, {
    code: 'bad-argument',
    fix: near ?? 'Sort by a front matter key, title or path. A - before it makes it descend.',
    severity: near ? 'warning' : 'note',
  })
}
