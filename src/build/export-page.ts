import { Handover } from '../modules/runtime.ts'
import type { WriteResult, Writer } from '../output/writer.ts'
import { type Rendered, type RenderOptions, renderPage } from '../render/render-page.ts'
import type { Entry } from '../site/entries.ts'
import { printOf } from '../site/fact-readers.ts'
import type { Site } from '../site/site.ts'
import { hashOf } from '../system/fingerprint.ts'
import type { MemoryPlace } from './memories.ts'
import { readMemory } from './memories.ts'

export interface Exported extends Omit<Rendered, 'memory'> {
  /** True when it is what it was. */
  memory: string | true | undefined
  identity: string
  /** Undefined until the page is written, which a page with an error never is. */
  written: WriteResult | undefined
}

export interface ExportOptions extends Pick<RenderOptions, 'pureOnly' | 'text' | 'ahead'> {
  /** Their file, and the place of this page's. */
  memories: [file: string, place: MemoryPlace | undefined] | undefined
}

/** Covers the page's text and its entry in the index. */
export function identityOf(
  { hasCustomIndex }: Site,
  { page, hash, folder, value, isAdjusted }: Entry,
): string {
  // As a rule the entry follows from the file alone, but for a title with entities in it.
  const isFromFile = !hasCustomIndex && !isAdjusted && value === undefined && !page.data.paginate
  return isFromFile ? `${hash} ${page.title}` : hashOf(`${hash} ${folder} ${printOf(page)}`)
}

/**
 * Renders a page; given a writer, also writes it and lets go of its content.
 * Null when `pureOnly` is set and the page needs a module that is not pure.
 */
export async function exportPage(
  site: Site,
  entry: Entry,
  writer: Writer | undefined,
  { pureOnly, text, ahead, memories }: ExportOptions,
): Promise<Exported | null> {
  const identity = identityOf(site, entry)
  let before: string | undefined
  const remembered =
    memories &&
    (() => {
      before = readMemory(...memories)
      return before
    })
  try {
    const rendered = await renderPage(site, entry, { pureOnly, text, ahead, remembered })
    const { content, messages, reads, isVolatile, kept } = rendered
    const memory = rendered.memory && (rendered.memory === before || rendered.memory)
    const written =
      content === undefined ? undefined : writer?.write(entry.page.output, content, entry.page.source)
    return {
      identity,
      written,
      content: writer ? undefined : content,
      messages,
      reads,
      isVolatile,
      kept,
      memory,
    }
  } catch (thrown) {
    if (thrown instanceof Handover) return null
    throw thrown
  }
}
