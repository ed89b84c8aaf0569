import { formatOf } from '../markup/origin.ts'
import { type Message, note } from '../messages/message.ts'
import { Claims, clashMessage } from '../site/claims.ts'
import type { Asset, Entry } from '../site/entries.ts'
import { urlOfOutput } from '../text/url.ts'

/** A page goes back to its former address when another has the first claim to its new one. */
export function undoTakenMoves(entries: Entry[], assets: Asset[]): Message[] {
  const moved = entries.filter(({ page }) => page.formerly?.output)
  if (moved.length === 0) return []
  const owners = new Map(assets.map(({ path, source }) => [path, source]))
  for (const { page } of entries) if (!page.formerly?.output) owners.set(page.output, page.source)
  return moved.flatMap((entry) => {
    const { formerly, ...page } = entry.page
    const owner = owners.get(page.output)
    if (!owner) owners.set(page.output, page.source)
    if (!owner) return []
    const output = formerly?.output as string
    entry.page = { ...page, output, url: urlOfOutput(output) }
    entry.isAdjusted = true
    const message = `This page stays at ${entry.page.url}, since ${owner} is at ${page.url}.`
    return note('output-clash', message, 'Remove one, or give this one a `permalink`.', { file: page.source })
  })
}

/** Takes out the text pages whose output another page already has. Those files are copied instead. */
export function yieldTextPages(entries: Entry[]): { kept: Entry[]; yielded: Entry[] } {
  const isText = ({ page, item }: Entry) => formatOf(page.path) === 'text' && !item
  if (!entries.some(isText)) return { kept: entries, yielded: [] }
  const taken = new Set(entries.filter((entry) => !isText(entry)).map(({ page }) => page.output))
  const yields = (entry: Entry) => isText(entry) && taken.has(entry.page.output)
  return { kept: entries.filter((entry) => !yields(entry)), yielded: entries.filter(yields) }
}

/** Marks the pages that clash as broken, so that the last good output stays. */
export function findOutputClashes(entries: Entry[], assets: Asset[], out: string): Message[] {
  const claims = new Claims(out)
  const owners = new Map<string, Entry | Asset>()
  const messages: Message[] = []
  const nameOf = (owner: Entry | Asset) => ('page' in owner ? owner.page : owner).source
  for (const owner of [...assets, ...entries.filter(({ isBroken }) => !isBroken)]) {
    const output = 'page' in owner ? owner.page.output : owner.path
    const clash = claims.clashAt(output)
    if (clash) {
      const other = owners.get(clash.file) as Entry | Asset
      const shared = clash.file.length < output.length ? clash.file : output
      messages.push(clashMessage(nameOf(other), nameOf(owner), shared, nameOf(owner), clash.isCertain))
      if (clash.isCertain) for (const each of [other, owner]) if ('page' in each) each.isBroken = true
    }
    claims.add(output)
    if (!owners.has(output)) owners.set(output, owner)
  }
  return messages
}
