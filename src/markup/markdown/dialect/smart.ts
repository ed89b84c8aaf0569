import { isBackslashed } from '../../entity-spans.ts'
import type { Draft, Edit } from './draft.ts'
import { PROSE } from './regions.ts'

// A heading's id and a command's --flag come first, and stay as they are.
const PLAIN = /\{[: ]*#[^{}\n]*\}|(?<![^\s(["'*_])--[a-z][\w-]*|["']|-{2,}|\.{3,}/gi
const SIGNS: Record<string, string> = { '--': '–', '---': '—', '...': '…' }
const ELISION = /^(?:\d\ds?|tis|twas|em|til|n)\b/i

/** Typographic quotes, dashes and ellipses, in prose only. */
export function smartPunctuation(draft: Draft): Edit[] {
  const { kinds, blocks } = draft.regions
  const edits: Edit[] = []
  for (const block of blocks) {
    const text = draft.text.slice(block.start, block.end)
    let lastOpened = -2
    for (const { 0: typed, index } of text.matchAll(PLAIN)) {
      const start = block.start + index
      if (kinds[start] !== PROSE || isBackslashed(text, index)) continue
      let sign = SIGNS[typed]
      if (typed === '"' || typed === "'") {
        const before = text
          .slice(Math.max(0, index - 200), index)
          .replace(/(?:[*_~]|<[a-z][^<>]*>){1,8}$/i, '')
        const after = text.slice(index + 1, index + 8)
        const mayOpen = lastOpened === index - 1 || /(?:^|[\s([{|–—]|--)$/.test(before)
        const opens = mayOpen && /^\S/.test(after) && !(typed === "'" && ELISION.test(after))
        if (opens) lastOpened = index
        sign = (typed === '"' ? '”“' : '’‘')[Number(opens)]
      }
      if (sign) edits.push({ start, end: start + typed.length, text: sign })
    }
  }
  return edits
}
