import { type Dirent, readdirSync, realpathSync } from 'node:fs'
import { basename, dirname, sep } from 'node:path'
import type { ResolvedConfig } from '../config/settings.ts'
import { formatOf, isShtml, withoutExtension } from '../markup/origin.ts'
import { type Message, messagesOf, note, warning } from '../messages/message.ts'
import { statOf } from '../system/fingerprint.ts'
import { byCodeUnit, isWithin, pathFrom } from '../system/paths.ts'
import { globMatcher, sourceGlobs } from './globs.ts'
import { idleGlobNotes } from './idle-globs.ts'
import { isLeftover, wantedLeftovers } from './leftovers.ts'

export interface FoundFile {
  /** From the folder that was searched, with forward slashes and composed accents. */
  path: string
  /** Absolute, as the disk spells it. */
  file: string
}

export interface Found {
  files: FoundFile[]
  /** What was left out for being named like a backup, with its absolute path. */
  leftovers: Map<string, string>
  messages: Message[]
}

const PUBLISHED_DOT_FILES = new Set(['.well-known', '.htaccess', '.nojekyll'])
const PROJECT_FILES =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig(?:\..+)?\.json|biome\.jsonc?|(?:htmledit|vite|vitest)\.config\.[cm]?[jt]s|_site)$/
const READ_BY_MACHINES =
  /(?:^|\/)(?:(?:robots|humans|llms|llms-full|ads|app-ads|security)\.txt$|\.well-known\/)|^(?:google[\da-f]{12,}\.html|yandex_[\da-f]+\.(?:html|txt)|baidu_verify_[\w-]+\.html|naver[\da-f]{16,}\.html|pinterest-[\da-f]+\.html|seznam-wmt-\w+\.txt|[\da-f]{32}\.txt)$/i

export function isHidden(name: string): boolean {
  return name[0] === '.' && !PUBLISHED_DOT_FILES.has(name)
}

/** Whether a real path may be published: it is in the project or the source, and in no dot-file. */
export function isReachable(real: string, { root, source, templates, themeParts }: ResolvedConfig): boolean {
  const ofTheme = themeParts ? [themeParts.templates, themeParts.files] : []
  const folders = [source, templates, root, ...ofTheme].filter((folder) => isWithin(folder, real))
  return folders.some((folder) => !pathFrom(folder, real).split('/').some(isHidden))
}

/** Every file under a folder, sorted. `skip` is asked about folders as well as files. */
export function listFiles(top: string, config: ResolvedConfig, skip?: (found: FoundFile) => boolean): Found {
  const files: FoundFile[] = []
  const leftovers = new Map<string, string>()
  const messages: Message[] = []

  function follow(file: string, ancestors: string[]): string | undefined {
    const leaveOut = (why: string, fix: string) => {
      messages.push(
        warning('outside-project', `This symlink was left out: ${why}.`, fix, {
          file: pathFrom(config.root, file),
        }),
      )
      return undefined
    }
    if (!statOf(file)) return leaveOut('it leads nowhere', 'Remove it, or restore its target.')
    const real = realpathSync.native(file)
    if (ancestors.some((ancestor) => isWithin(real, ancestor)) || isWithin(config.out, real)) {
      return leaveOut('it makes a loop', 'Remove it, or list it under `ignore`.')
    }
    if (isReachable(real, config)) return real
    return leaveOut('it leads outside the project, or into a dot-file', 'Copy its target into the project.')
  }

  function visit(folder: string, prefix: string, ancestors: string[]): void {
    let entries: Dirent[] = []
    try {
      entries = readdirSync(folder, { withFileTypes: true })
    } catch (thrown) {
      messages.push(...messagesOf(thrown, pathFrom(config.root, folder)))
    }
    for (const entry of entries.sort((a, b) => byCodeUnit(a.name, b.name))) {
      if (isHidden(entry.name) || entry.name === 'node_modules') continue
      const found = { path: prefix + entry.name.normalize(), file: folder + sep + entry.name }
      if (skip?.(found)) continue
      if (isLeftover(entry.name) && !wantedLeftovers(config)(found.path)) {
        leftovers.set(found.path, found.file)
        continue
      }
      const target = entry.isSymbolicLink() ? follow(found.file, ancestors) : undefined
      const kind = target ? statOf(target) : entry
      if (kind?.isFile()) files.push(found)
      else if (kind?.isDirectory())
        visit(found.file, `${found.path}/`, [...ancestors, target ?? ancestors.at(-1) + sep + entry.name])
    }
  }

  if (statOf(top)?.isDirectory()) visit(top, '', [top])
  return { files: files.sort((a, b) => byCodeUnit(a.path, b.path)), leftovers, messages }
}

/** The files to publish. `unpublished` lists more absolute paths to leave out. */
export function discoverSources(
  config: ResolvedConfig,
  unpublished: string[] = [],
  configFile?: string,
): Found {
  const own = new Set([config.out, config.templates, config.plugins, ...unpublished])
  const themeFolder = config.themeParts && dirname(config.themeParts.files)
  if (themeFolder && !isWithin(themeFolder, config.source)) own.add(themeFolder)
  const isIgnored = globMatcher(sourceGlobs(config.ignore, config))
  const holdsRoot = isWithin(config.source, config.root)
  const isProjectFile = (file: string) =>
    PROJECT_FILES.test(basename(file)) && file === config.root + sep + basename(file)
  // A `!` glob can bring back a file inside an ignored folder.
  const entersIgnored = [config.ignore ?? []].flat().some((glob) => glob.startsWith('!'))
  const isLeftOut = ({ path, file }: FoundFile) => {
    if (own.has(file) || (holdsRoot && isProjectFile(file))) return true
    return isIgnored(path) && !(entersIgnored && statOf(file)?.isDirectory())
  }
  const met: string[] = []
  const skipped: string[] = []
  const { files, leftovers, messages } = listFiles(config.source, config, (found) => {
    met.push(found.path)
    return isLeftOut(found) && skipped.push(found.path) > 0
  })
  const fromRoot = () =>
    listFiles(config.root, config, ({ file }) => file === config.out).files.map(({ path }) => path)
  return {
    files,
    leftovers,
    messages: [
      ...messages,
      ...idleGlobNotes(config, { met, skipped, fromRoot }, configFile),
      ...(configFile ? [] : reservedFolderNotes(config)),
    ],
  }
}

/** A folder of Markdown that is published as it stands may have chapters named `plugins` or `templates`. */
function reservedFolderNotes(config: ResolvedConfig): Message[] {
  return (['templates', 'plugins'] as const).flatMap((key) => {
    const folder = config[key]
    const isInSource = config.themeParts && isWithin(config.source, folder)
    if (!isInSource || !listFiles(folder, config).files.some(({ path }) => path.endsWith('.md'))) return []
    const message = `This folder is taken for the project's ${key}, so its Markdown is not published.`
    const fix = `To publish it, build from the folder above, or set \`${key}\` in a config.`
    return note('left-out', message, fix, { file: pathFrom(config.root, folder) })
  })
}

/** Gives the path from the project root of a file in the source folder. */
export function sourceNamer({ root, source }: ResolvedConfig): (file: string) => string {
  const prefix = source === root ? '' : `${pathFrom(root, source)}/`
  return (file) => {
    const path = file.slice(source.length + 1)
    return prefix + (sep === '/' ? path : path.replaceAll(sep, '/'))
  }
}

/** Tells a page from a file that is copied. */
export function pageMatcher(
  config: ResolvedConfig,
  withShtml: boolean = config.ssi === true,
): (path: string) => boolean {
  const isCopied = globMatcher(sourceGlobs(config.copy, config))
  return (path) =>
    formatOf(path) !== undefined &&
    (withShtml || !isShtml(path)) &&
    !READ_BY_MACHINES.test(path) &&
    !isCopied(path)
}

/** `blog/post.html`, `blog/post` and `blog.post` all give the entity name `blog.post`. */
export function templateNameOf(typed: string): string {
  if (/^[\w-]+$/.test(typed)) return typed
  const path = typed.trim()
  return (formatOf(path) && !isShtml(path) ? withoutExtension(path) : path).replace(/[/\\]/g, '.').normalize()
}
