import type { Data, ResolvedConfig } from '../config/settings.ts'
import { formatOf, withoutExtension } from '../markup/origin.ts'
import { error, Failure, type Message, type Place } from '../messages/message.ts'
import type { Asset, Entry } from '../site/entries.ts'
import { clashMessage } from '../site/entries.ts'
import { folderOf } from '../system/paths.ts'
import { foldersAbove, outputOfAddress } from '../text/url.ts'

// A list, since `releases/1.10.0` and `crates.io` are folders.
const FILE_ENDING = /\.(?:[sx]?html?|xml|json|txt|php|svg|css|js|webmanifest|rss|atom|ics|csv)$/i

/** The file that a page becomes, from the output folder. */
export function outputOf(
  path: string,
  { permalink }: Data,
  urls: ResolvedConfig['urls'],
  place: () => Place,
): string {
  if (permalink != null && permalink !== '' && permalink !== false) {
    const isText = typeof permalink === 'string' || typeof permalink === 'number'
    const output = isText ? outputOfAddress(String(permalink), FILE_ENDING) : undefined
    if (output) return output
    const message = `The permalink ${JSON.stringify(permalink)} is not a path inside the output folder.`
    throw new Failure(
      error('bad-path', message, "Write a path from the site's root, such as /about/.", place()),
    )
  }
  const stem = withoutExtension(path)
  const name = stem.slice(stem.lastIndexOf('/') + 1)
  if (urls === 'pretty' && name !== 'index' && name !== '404') return `${stem}/index.html`
  return formatOf(path) === 'html' ? path : `${stem}.html`
}

/** Takes out the text pages whose output another page already has. Those files are copied instead. */
export function yieldTextPages(entries: Entry[]): { kept: Entry[]; yielded: Entry[] } {
  const isText = ({ page }: Entry) => formatOf(page.path) === 'text'
  if (!entries.some(isText)) return { kept: entries, yielded: [] }
  const taken = new Set(entries.filter((entry) => !isText(entry)).map(({ page }) => page.output))
  const yields = (entry: Entry) => isText(entry) && taken.has(entry.page.output)
  return { kept: entries.filter((entry) => !yields(entry)), yielded: entries.filter(yields) }
}

/** Marks the pages that clash as broken, so that the last good output stays. */
export function findOutputClashes(entries: Entry[], assets: Asset[]): Message[] {
  const claims = new Map<string, Entry | Asset>()
  const messages: Message[] = []
  const nameOf = (claim: Entry | Asset) => ('page' in claim ? claim.page.source : claim.source)
  const clash = (output: string, ...both: [Entry | Asset, Entry | Asset]) => {
    messages.push(clashMessage(nameOf(both[0]), nameOf(both[1]), output, nameOf(both[1])))
    for (const claim of both) if ('page' in claim) claim.isBroken = true
  }
  for (const claim of [...assets, ...entries.filter(({ isBroken }) => !isBroken)]) {
    const output = 'page' in claim ? claim.page.output : claim.path
    const other = claims.get(output)
    if (other) clash(output, other, claim)
    else claims.set(output, claim)
  }
  const sound = new Set<string>()
  // One needs a folder where the other is a file.
  for (const [output, claim] of claims) {
    const parent = output.slice(0, Math.max(0, output.lastIndexOf('/')))
    const isSound = !claims.has(parent) && sound.has(folderOf(parent))
    if (isSound) continue
    const known = messages.length
    for (const folder of foldersAbove(output)) {
      const other = claims.get(folder)
      if (other) clash(folder, other, claim)
    }
    if (messages.length === known) sound.add(folderOf(parent))
  }
  return messages
}
