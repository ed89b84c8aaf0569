import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { formatOf } from '../markup/origin.ts'
import { hasBaseTag, startsDocument } from '../markup/structure.ts'
import { parse } from '../markup/tokenize.ts'
import { limits } from '../messages/limits.ts'
import { Failure, type Message, messagesOf, note, warning } from '../messages/message.ts'
import { isHidden } from '../source/discover.ts'
import { decode } from '../source/encoding/decode.ts'
import { isNotFoundPage } from '../source/page.ts'
import { statOf } from '../system/fingerprint.ts'
import { byCodeUnit, folderOf, isWithin, realPath } from '../system/paths.ts'
import { type Doc, tokensOf } from './tokens.ts'

/** A file of the site that is being adopted. */
export interface SiteFile {
  /** From its folder, as the disk spells it. */
  path: string
  file: string
  size: number
}

export interface Listing {
  files: SiteFile[]
  /** Why each of the others is left out. */
  messages: Message[]
}

export function listFolder(top: string): Listing {
  const listing: Listing = { files: [], messages: [] }
  const leaveOut = (path: string, why: string, fix: string, say = note) =>
    listing.messages.push(say('left-out', `This is left out: ${why}.`, fix, { file: path }))
  const visit = (folder: string, prefix: string, above: string[]) => {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
      byCodeUnit(a.name, b.name),
    )) {
      const [path, file] = [prefix + entry.name, join(folder, entry.name)]
      const stats = statOf(file)
      const real = entry.isSymbolicLink() && stats ? realPath(file) : file
      if (isHidden(entry.name) || entry.name === 'node_modules')
        leaveOut(
          path,
          `no build publishes ${entry.name[0] === '.' ? 'a dot-file' : 'node_modules'}`,
          'If the server needs it, put it there yourself.',
        )
      else if (!stats || !(stats.isFile() || stats.isDirectory()))
        leaveOut(path, 'it leads to no file', 'Nothing needs doing, unless it should.')
      else if (!isWithin(top, real))
        leaveOut(
          path,
          'it is a symlink to something outside the folder',
          'Copy its target into site/.',
          warning,
        )
      else if (stats.isFile()) listing.files.push({ path, file, size: stats.size })
      else if (above.some((ancestor) => isWithin(real, ancestor)))
        leaveOut(path, 'it is a symlink that makes a loop', 'Nothing needs doing.')
      else visit(file, `${path}/`, [...above, real])
    }
  }
  visit(top, '', [top])
  return listing
}

export function isHtml({ path }: Pick<SiteFile, 'path'>): boolean {
  return formatOf(path) === 'html'
}

export interface ReadPage {
  /** Undefined for a fragment, and for a page whose bytes do not follow from its text. */
  doc: Doc | undefined
  text: string
  isDocument: boolean
  encoding: string
}

/** Undefined for a file that no build could read as a page. */
export function readPage({ path, file, size }: SiteFile): ReadPage | undefined {
  if (size > limits.pageBytes) return undefined
  const bytes = readFileSync(file)
  try {
    const { text, encoding, bom, strays } = decode(bytes, { file: path, isHtml: true })
    const nodes = parse(text)
    const isDocument = startsDocument(nodes)
    const hasBase = hasBaseTag(nodes)
    const doc: Doc | false = isDocument &&
      strays.length === 0 && {
        path: path.normalize(),
        folder: hasBase ? '' : folderOf(path.normalize()),
        text,
        encoding,
        bom: Uint8Array.from(bytes.subarray(0, bom)),
        ...tokensOf(text),
        core: { start: -1, end: -1 },
        keys: new Map(hasBase || isNotFoundPage({ output: path }) ? [['urls', 'relative']] : []),
        flags: new Set(),
      }
    return { doc: doc || undefined, text, isDocument, encoding }
  } catch (thrown) {
    if (!(thrown instanceof Failure)) messagesOf(thrown, path)
    return undefined
  }
}
