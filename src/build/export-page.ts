import { Handover } from '../modules/runtime.ts'
import type { WriteResult, Writer } from '../output/writer.ts'
import { type Rendered, type RenderOptions, renderPage } from '../render/render-page.ts'
import type { Entry } from '../site/entries.ts'
import { printOf } from '../site/fact-readers.ts'
import type { Site } from '../site/site.ts'
import { hashOf } from '../system/fingerprint.ts'

export interface Exported extends Rendered {
  identity: string
  /** Undefined until the page is written, which a page with an error never is. */
  written: WriteResult | undefined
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
  options: RenderOptions,
): Promise<Exported | null> {
  const identity = identityOf(site, entry)
  try {
    const { content, messages, reads, isVolatile, kept } = await renderPage(site, entry, options)
    const written =
      content === undefined ? undefined : writer?.write(entry.page.output, content, entry.page.source)
    return { identity, written, content: writer ? undefined : content, messages, reads, isVolatile, kept }
  } catch (thrown) {
    if (thrown instanceof Handover) return null
    throw thrown
  }
}
