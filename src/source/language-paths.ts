import type { Settings } from '../config/settings.ts'
import { folderOf } from '../system/paths.ts'
import { foldersAbove } from '../text/url.ts'

type Languages = NonNullable<Settings['languages']>

const normal = (code: string) => code.trim().toLowerCase().replaceAll('_', '-')
const codeMaps = new WeakMap<Languages, Map<string, string>>()

/** The key in `languages` that is spelled so, in any case. */
export function codeNamed(typed: string, languages: Languages): string | undefined {
  const codes = codeMaps.get(languages) ?? new Map(Object.keys(languages).map((code) => [normal(code), code]))
  codeMaps.set(languages, codes)
  return codes.get(normal(typed))
}

/** The language that a tag belongs to: `fr-CA` is `fr`, and `pt` is `pt-BR`, where the site has no nearer one. */
export function codeFor(tag: string, languages: Languages): string | undefined {
  const parts = normal(tag).split('-')
  for (let length = parts.length; length > 0; length--) {
    const code = codeNamed(parts.slice(0, length).join('-'), languages)
    if (code) return code
  }
  return parts.length === 1
    ? Object.keys(languages).find((code) => normal(code).startsWith(`${parts[0]}-`))
    : undefined
}

export function topLanguageOf(path: string, languages: Languages): string | undefined {
  return path.includes('/') ? codeNamed(path.slice(0, path.indexOf('/')), languages) : undefined
}

/** The language in a file's name, as in `about.fr.md`, and the path without it. */
export function suffixOf(path: string, languages: Languages): { code: string; path: string } | undefined {
  const folder = folderOf(path)
  const parts = path.slice(folder.length).split('.')
  // A page that is made of another has a part of its own after the language.
  const made = parts.findIndex((part, index) => index > 0 && /^(?:~|page-\d+$)/.test(part))
  const at = (made < 0 ? parts.length - 1 : made) - 1
  const code = at > 0 ? codeNamed(parts[at] as string, languages) : undefined
  return code ? { code, path: folder + parts.toSpliced(at, 1).join('.') } : undefined
}

/** A path less the first folder that is named for this language. */
export function withoutFolderOf(code: string, path: string, languages: Languages): string {
  const steps = path.split('/')
  const at = steps.findIndex((step, index) => index < steps.length - 1 && codeNamed(step, languages) === code)
  return at < 0 ? path : steps.toSpliced(at, 1).join('/')
}

/** The language of a page whose front matter names none. */
export function languageOfPath(path: string, languages: Languages): string {
  return (
    topLanguageOf(path, languages) ?? suffixOf(path, languages)?.code ?? (Object.keys(languages)[0] as string)
  )
}

/** A page's path as it would be in any language. */
export function neutralPath(path: string, code: string, languages: Languages): string {
  const plain = suffixOf(path, languages)?.path ?? path
  return withoutFolderOf(topLanguageOf(plain, languages) ?? code, plain, languages)
}

/** Each language's folder, as the disk spells it. The default language stands at the root, unless it has one. */
export function languageFolders(paths: readonly string[], languages: Languages): Record<string, string> {
  const folders = Object.fromEntries(
    Object.keys(languages).map((code, index) => [code, index > 0 ? `${code}/` : '']),
  )
  for (const path of paths) {
    const code = topLanguageOf(path, languages)
    if (code) folders[code] = path.slice(0, path.indexOf('/') + 1)
  }
  return folders
}

/** `blog/a.fr.md` counts as `fr/blog/a.md`, so that a draft index holds back only its own language. */
export function draftScopeOf(path: string, { languages }: Pick<Settings, 'languages'>): string {
  const suffix = languages && !topLanguageOf(path, languages) ? suffixOf(path, languages) : undefined
  return suffix && suffix.code !== Object.keys(languages ?? {})[0] ? `${suffix.code}/${suffix.path}` : path
}

/** The folders whose draft index may hold a page back. Its own language's come last, and so count first. */
export function draftFoldersOf(path: string, config: Pick<Settings, 'languages'>): string[] {
  return [...foldersAbove(path), ...foldersAbove(draftScopeOf(path, config))]
}
