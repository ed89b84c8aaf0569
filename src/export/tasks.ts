import { hashOf } from '../config/fingerprint.ts'
import { messagesOf } from '../config/message.ts'
import { Handover } from '../modules/runtime.ts'
import { printOf } from './facts.ts'
import { type Rendered, renderPage } from './render.ts'
import type { Site } from './site.ts'
import type { Entry } from './site-index.ts'
import type { Writer, Written } from './writer.ts'

/** A page that has been rendered and written, without its content, which is let go at once. */
export interface Exported extends Omit<Rendered, 'content'> {
  identity: string
  /** Undefined when the page failed, or nothing is being written. */
  written: Written | undefined
}

export function identityOf({ page, hash, folder }: Entry): string {
  return hashOf(`${hash} ${printOf(page)} ${folder}`)
}

/** Null when `pureOnly` is set and the page needs a module that is not pure. */
export async function exportPage(
  site: Site,
  entry: Entry,
  writer: Writer | undefined,
  pureOnly: boolean,
): Promise<Exported | null> {
  const identity = identityOf(entry)
  let rendered: Rendered
  try {
    rendered = await renderPage(site, entry, { pureOnly })
  } catch (thrown) {
    if (thrown instanceof Handover) return null
    throw thrown
  }
  const { content, messages, reads, isVolatile, kept } = rendered
  let written: Written | undefined
  try {
    if (content !== undefined) written = writer?.write(entry.page.output, content)
  } catch (thrown) {
    messages.push(...messagesOf(thrown, entry.page.source))
  }
  return { identity, written, messages, reads, isVolatile, kept }
}
