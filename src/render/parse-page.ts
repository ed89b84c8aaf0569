import { parseMarkdown } from '../markup/markdown/parse.ts'
import type { ReadyHtml } from '../markup/markdown/satteri.ts'
import { type Format, formatOf, type Origin } from '../markup/origin.ts'
import { type Splitter, tokenize } from '../markup/tokenize.ts'
import { copyOf, type Node } from '../markup/tree.ts'
import type { Subject } from '../project/run-step.ts'
import { findFences } from '../source/front-matter.ts'
import { flagOf } from '../source/page.ts'
import { parseSource, readSource, type SourceFile, tidy } from '../source/read-source.ts'
import { asUtf8 } from './encoding/kept-encoding.ts'
import type { PageHost } from './page-host.ts'
import { rememberedMarkdown } from './remembered-markdown.ts'

/** Comes with a text that is known to be tidy. */
export interface Ahead {
  /** The HTML of its Markdown, if another thread has made it. */
  ready: ReadyHtml | undefined
}

/** Reads a host's page, or takes the text that is given for it, as far as the light tree. */
export async function parsePage(
  host: PageHost,
  given: string | undefined = host.entry.value,
  split: Splitter = tokenize,
  ahead?: Ahead,
): Promise<{ subject: Subject; read: SourceFile | undefined; nodes: Node[] }> {
  const { entry, page, config } = host
  const read = given === undefined ? readSource(entry.file, config, page.source) : undefined
  host.originals[0] = read ?? asUtf8(given ?? '')
  const format = formatOf(entry.file) as Format
  const text = (ahead && given) || tidy(given ?? read?.text ?? '', format)
  const { dialect } = host.site.pipeline
  const origin: Origin = { file: page.source, format, kind: 'page', text, folder: entry.folder, dialect }
  const start = (entry.hasMatter && findFences(text)?.bodyStart) || 0
  const withEntities = flagOf(page.data.entities) !== false
  const subject = host.subject(entry.file, { origin, start, withEntities }, page.data, {
    chain: [page.source],
  })
  host.fileData = subject.file.data
  const parse = () =>
    host.parse(
      subject,
      start,
      () =>
        host.options.asParsed ??
        (ahead?.ready
          ? parseMarkdown(origin, start, withEntities, split, ahead.ready)
          : parseSource(origin, start, withEntities, split)),
    )
  // With no plugin, parsing again is as quick as reading the result from the disk.
  const memory = format === 'markdown' && host.site.pipeline.hasRemark && host.memory
  const nodes = await (memory ? rememberedMarkdown(memory, page, subject, parse) : parse())
  host.ownNodes = nodes
  if (config.themeParts && split === tokenize && host.options.glimpse) host.asParsed = nodes.map(copyOf)
  return { subject, read, nodes }
}
