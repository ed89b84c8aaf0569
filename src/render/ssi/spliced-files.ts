import { join } from 'node:path'
import { DateTime } from 'luxon'
import type { Host } from '../../entities/host.ts'
import { formatOf, type Origin } from '../../markup/origin.ts'
import { type At, error, Failure, placeAt } from '../../messages/message.ts'
import type { OpenedFile } from '../../modules/module.ts'
import type { Entry } from '../../site/entries.ts'
import type { FactKind } from '../../site/facts.ts'
import type { Site } from '../../site/site.ts'
import { isReachable } from '../../source/discover.ts'
import type { Original } from '../../source/encoding/respell.ts'
import { findFences } from '../../source/front-matter.ts'
import type { SourceFile } from '../../source/read-source.ts'
import { statOf } from '../../system/fingerprint.ts'
import { pathFrom, realPath } from '../../system/paths.ts'
import { splicedText } from '../encoding/kept-encoding.ts'

export interface SplicingHost extends Host {
  readonly site: Site
  readonly entry: Entry
  /** The page's own file, then those whose text is spliced into it. */
  readonly originals: Original[]
  record(kind: FactKind, subject?: string): string
  source(path: string): SourceFile
}

/** A file of the source folder whose text may become the page's own. Every use of it is recorded. */
export function openForSplicing(
  path: string,
  at: At | undefined,
  host: SplicingHost,
): OpenedFile | undefined {
  const { config, site, entry } = host
  const named = join(config.source, path)
  if (!isReachable(realPath(named), config)) {
    const message = `Cannot use ${path}: it is outside the project, or in a dot-file.`
    throw new Failure(error('outside-project', message, 'Copy the file into the project.', at && placeAt(at)))
  }
  const isOwn = path === entry.page.path && entry.value === undefined
  const file = isOwn ? entry.file : [named, named.normalize('NFD')].find((name) => host.exists(name))
  if (!file) return undefined
  return {
    size() {
      site.facts.get(host.record('hash', file))
      return statOf(file)?.size ?? 0
    },
    modified() {
      const { time, warning } = JSON.parse(site.facts.get(host.record('modified', path)))
      if (warning) host.report(warning)
      return DateTime.fromMillis(time, { zone: host.zone.zone })
    },
    read() {
      const read = host.source(file)
      host.originals.push(read)
      // Whether a guess matters is known only once the page's encoding is.
      for (const message of read.messages) if (message.code !== 'guessed-encoding') host.report(message)
      const text = splicedText(read, host.originals[0])
      const origin: Origin = {
        file: pathFrom(config.root, file),
        format: 'html',
        kind: 'page',
        text,
        folder: entry.folder,
      }
      return { origin, start: (formatOf(path) === 'html' && findFences(text)?.bodyStart) || 0 }
    },
  }
}
