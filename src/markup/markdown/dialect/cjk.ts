import type { Nodes } from 'mdast'
import { isBackslashed } from '../../entity-spans.ts'
import { type Draft, type Edit, eachNode, LETTER, STOP } from './draft.ts'
import { BARE_URL, PROSE } from './regions.ts'

const CJK =
  /[\u1100-\u11FF\u2E80-\u9FFF\uAC00-\uD7AF\uF900-\uFAFF\uFE30-\uFE4F\uFF00-\uFFEF\u{20000}-\u{3FFFF}]/u
const ENDS_URL = '、。，．：；！？（）［］｛｝〈-】〔-〛｡-､'
const URL_TO_STOP = new RegExp(`(?:https?://|www\\.)[^\\s<${ENDS_URL}]{1,2000}(?=[${ENDS_URL}])`, 'gi')
const PUNCTUATION = /[\p{P}\p{S}]/u
const MARK_BESIDE_PUNCTUATION = /[^\s*~\P{P}][*~]|[*~][^\s*~\P{P}]|[*~]\p{S}|\p{S}[*~]/u

export function mayNeedCjkRules(text: string): boolean {
  return CJK.test(text) && (MARK_BESIDE_PUNCTUATION.test(text) || text.search(URL_TO_STOP) >= 0)
}

/** Ends a bare URL at Chinese and Japanese punctuation, which no space follows. */
export function urlEnds(draft: Draft): Edit[] {
  return Array.from(draft.text.matchAll(URL_TO_STOP)).flatMap(({ 0: url, index }) => {
    const end = index + url.length
    const kind = draft.regions.kinds[end]
    return kind === BARE_URL || kind === PROSE ? { start: end, end, text: STOP } : []
  })
}

/**
 * CommonMark wants a space outside `**` where punctuation is inside it, and these scripts have no spaces. A letter
 * between the two lifts that rule. A paragraph whose marks have all found their partners is left as it is.
 */
export function emphasisBesidePunctuation(draft: Draft): Edit[] {
  const { kinds, blocks } = draft.regions
  const edits: Edit[] = []
  for (const { start, end, node } of blocks) {
    const text = draft.text.slice(start, end)
    if (!CJK.test(text) || !hasLoneMark(node)) continue
    for (const { 0: run, index } of text.matchAll(/\*+|~{2,}/g)) {
      if (kinds[start + index] !== PROSE || isBackslashed(text, index)) continue
      const before = [...text.slice(Math.max(0, index - 2), index)].at(-1) ?? ' '
      const after = [...text.slice(index + run.length, index + run.length + 2)][0] ?? ' '
      const both = before + after
      if (/\s/.test(both) || !CJK.test(both) || PUNCTUATION.test(before) === PUNCTUATION.test(after)) continue
      const at = start + index + (PUNCTUATION.test(before) ? 0 : run.length)
      edits.push({ start: at, end: at, text: LETTER })
    }
  }
  return edits
}

function hasLoneMark(block: Nodes): boolean {
  let isFound = false
  eachNode(block, (node) => {
    isFound ||= node.type === 'text' && /\*|~~/.test(node.value)
  })
  return isFound
}
