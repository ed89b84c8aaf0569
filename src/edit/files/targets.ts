import { resolve } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import { type Format, formatOf } from '../../markup/origin.ts'
import { error, type Message, messagesOf, Refusal, warning } from '../../messages/message.ts'
import { discoverSources, type Found, listFiles, pageMatcher } from '../../source/discover.ts'
import { statOf } from '../../system/fingerprint.ts'
import { pathFrom, realPath } from '../../system/paths.ts'
import { type Lines, missedLines, passageOf } from '../passage/passage.ts'
import { isBinary, isInGit, type OpenFile, openFile } from './edit-file.ts'

export interface Selection {
  /** Files and folders. None means every page and template. */
  paths: readonly string[]
  /** Whether front matter counts, and a folder gives all its text files, not only HTML, Markdown and .txt. */
  asSource?: boolean | undefined
  format?: Format | undefined
  /** The lines that are to change. It is reported if there are none. */
  lines?: Lines | undefined
}

/** Reads the selected files one at a time. Those that cannot be read are reported in `messages`. */
export function* openTargets(
  config: ResolvedConfig,
  selection: Selection,
  messages: Message[],
): Generator<OpenFile> {
  const named = new Set(selection.paths.map((path) => resolve(path)))
  const paths =
    named.size > 0
      ? [...named].flatMap((path) => filesAt(path, config, selection, messages))
      : siteFiles(config, messages)
  // A symlink and its target are one file, and must not be changed twice.
  const seen = new Set<string>()
  const missed: Message[] = []
  let hasLines = false
  for (const path of paths) {
    const stats = statOf(path)
    const identity =
      stats && stats.nlink === 1 && Number.isSafeInteger(stats.ino) && stats.ino > 0
        ? `${stats.dev} ${stats.ino}`
        : realPath(path)
    if (seen.has(identity)) continue
    seen.add(identity)
    let source: OpenFile
    try {
      source = openFile(path, config, selection.format)
    } catch (thrown) {
      const faults = messagesOf(thrown, pathFrom(config.root, path))
      // A film among the pages is past the size limit, and is no fault.
      if (named.has(path) || formatOf(path) || faults[0]?.code !== 'limit-exceeded') messages.push(...faults)
      continue
    }
    if (isBinary(source)) {
      if (named.has(path) || formatOf(path))
        messages.push(
          warning('file-error', 'This binary file was left out.', undefined, { file: source.file }),
        )
      continue
    }
    if (selection.lines && (named.has(path) || !hasLines)) {
      const passage = passageOf(source.text, source.format, source.file)
      const miss = missedLines(selection.asSource ? { ...passage, start: 0 } : passage, selection.lines)
      if (!miss) hasLines = true
      else (named.has(path) ? messages : missed).push(miss)
    }
    yield source
  }
  // In a folder, some files are bound to be short.
  if (!hasLines && missed[0]) messages.push(missed[0])
}

export function pageFiles(config: ResolvedConfig, messages: Message[]): string[] {
  return pathsOf(discoverSources(config), pageMatcher(config), messages)
}

function siteFiles(config: ResolvedConfig, messages: Message[]): string[] {
  if (!statOf(config.source)?.isDirectory()) {
    const message = `There is no source folder ${pathFrom(config.root, config.source)}/.`
    throw new Refusal(error('missing-source', message, 'Name the files or folders to search; . is this one.'))
  }
  const templates = listFiles(config.templates, config, ({ file }) => file === config.out)
  const pages = pathsOf(discoverSources(config), pageMatcher(config, true), messages)
  return [...pages, ...pathsOf(templates, formatOf, messages)]
}

function filesAt(
  path: string,
  config: ResolvedConfig,
  { asSource }: Selection,
  messages: Message[],
): string[] {
  const stats = statOf(path)
  const place = { file: pathFrom(config.root, path) }
  if (!stats)
    messages.push(error('missing-file', 'There is no such file or folder.', 'Check the path.', place))
  else if (isInGit(path))
    messages.push(error('bad-argument', 'Files in .git are never touched.', 'Leave it out.', place))
  else if (stats.isFile()) return [path]
  else if (!stats.isDirectory())
    messages.push(error('bad-argument', 'This is not a regular file.', 'Name a file or a folder.', place))
  else {
    const found = listFiles(realPath(path), config, ({ file }) => file === config.out)
    const files = pathsOf(found, (name) => asSource || formatOf(name), messages)
    if (files.length > 0) return files
    const message = `This folder has no ${asSource ? '' : 'HTML, Markdown or .txt '}file to read.`
    messages.push(warning('ignored-value', message, 'Name the files themselves.', place))
  }
  return []
}

function pathsOf(found: Found, isWanted: (path: string) => unknown, messages: Message[]): string[] {
  messages.push(...found.messages)
  return found.files.filter(({ path }) => isWanted(path)).map(({ file }) => file)
}
