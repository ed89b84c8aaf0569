import type { ResolvedConfig } from '../../config/settings.ts'
import type { Format } from '../../markup/origin.ts'
import { limits, pastLimit } from '../../messages/limits.ts'
import { type Message, messagesOf, Refusal } from '../../messages/message.ts'
import { decode } from '../../source/encoding/decode.ts'
import { editFile } from '../files/edit-file.ts'
import { openTargets } from '../files/targets.ts'
import { leftoverRemover } from '../files/temporary.ts'
import { missedLines, passageOf } from '../passage/passage.ts'
import { type Filter, type FilterOptions, filteredText, runFilter } from './filter.ts'

export interface FilterRequest extends FilterOptions {
  filter: Filter
  as?: Format | undefined
  write?: boolean | undefined
}

const STDIN = 'stdin'

/** Gives each file's filtered text, or with `write` changes it and gives nothing. */
export function* filterFiles(
  config: ResolvedConfig,
  paths: string[],
  request: FilterRequest,
  messages: Message[],
): Generator<string> {
  const removeLeftovers = leftoverRemover()
  for (const source of openTargets(config, { paths, format: request.as, lines: request.lines }, messages)) {
    try {
      const filtered = runFilter(request.filter, source, {
        ...request,
        tables: config.tables,
        markdown: config.markdown,
      })
      for (const message of [...source.messages, ...filtered.messages]) messages.push(message)
      if (request.write) editFile(source, filtered.edits, removeLeftovers)
      else yield filteredText(source.text, filtered.edits)
    } catch (thrown) {
      if (thrown instanceof Refusal) throw thrown
      messages.push(...messagesOf(thrown, source.file))
    }
  }
}

export async function filterStream(
  config: ResolvedConfig,
  stream: AsyncIterable<Buffer>,
  request: FilterRequest & { as: Format },
  messages: Message[],
): Promise<string> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    if (size > limits.pageBytes) throw pastLimit('pageBytes', { file: STDIN })
    chunks.push(chunk)
  }
  const fallback = typeof config.encoding === 'string' ? config.encoding : undefined
  const { text, messages: faults } = decode(Buffer.concat(chunks), {
    file: STDIN,
    isHtml: request.as === 'html',
    fallback,
    locale: config.locale,
  })
  const filtered = runFilter(
    request.filter,
    { text, format: request.as, file: STDIN },
    { ...request, tables: config.tables },
  )
  for (const message of [...faults, ...filtered.messages]) messages.push(message)
  const miss = request.lines && missedLines(passageOf(text, request.as, STDIN), request.lines)
  if (miss) messages.push(miss)
  return filteredText(text, filtered.edits)
}
