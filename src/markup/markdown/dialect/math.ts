import type { Code, InlineCode } from 'mdast'
import { isBackslashed } from '../../entity-spans.ts'
import { continuationOf, type Draft, type Edit, linesAfter, PREFIX } from './draft.ts'
import { PROSE } from './regions.ts'

const BLOCK_START = new RegExp(`^(${PREFIX})\\$\\$(?!\\$)(.*)$`, 'gm')
const OPENER = /\$+|\\\\[([]/g
const FORMS = {
  quoted: /\$`([^`]+)`\$/y,
  display: /\$\$((?:\\[\s\S]|[^\\$]|\$(?!\$))+)\$\$/y,
  // Pandoc's rule, which leaves prices alone. An entity may stand for a number.
  inline: /(?<![A-Za-z\d])\$(?!\s)((?:\\[\s\S]|[^\\$])+)(?<!\s)\$(?!\d|&[\w.]+[;(])/y,
  // mdBook's form. A single backslash is CommonMark's escape, and stays that.
  escaped: /\\\\\(((?:(?!\\\\\()[\s\S])+?)\\\\\)|\\\\\[((?:(?!\\\\\[\s)[\s\S]){1,4000}?)\\\\\]/y,
}

/** remark-math's markup, which rehype-katex knows too. */
function propertiesOf(isDisplay: boolean) {
  return { className: ['language-math', isDisplay ? 'math-display' : 'math-inline'], dataHtmleditAt: '' }
}

/** Formulas that have their lines to themselves. Those lines may look like a list, or like a heading's underline. */
export function mathBlocks(draft: Draft): Edit[] {
  const { text } = draft
  const edits: Edit[] = []
  let done = 0
  for (const { 0: opening, 1: prefix = '', 2: first = '', index } of text.matchAll(BLOCK_START)) {
    const start = index + prefix.length
    if (start < done || draft.regions.kinds[start] !== PROSE) continue
    const indent = continuationOf(prefix)
    const lines = [first]
    let end = index + opening.length
    for (const next of first.includes('$$') ? [] : linesAfter(text, start)) {
      const isBlank = next.line.trimEnd() === indent.trimEnd()
      if (isBlank ? first.trim() : !next.line.startsWith(indent) || /^\s*(?:```|~~~)/.test(next.line)) break
      lines.push(next.line.slice(indent.length))
      end = next.end
      if (next.line.includes('$$')) break
    }
    const typed = lines.join('\n').trim()
    const closer = typed.indexOf('$$')
    if (closer >= 0) done = end
    if (closer <= 0 || closer !== typed.length - 2) continue
    const value = typed.slice(0, closer).trim()
    const node: Code = { type: 'code', lang: 'math', value, data: { hProperties: propertiesOf(true) } }
    edits.push(draft.maskLine(start, end, { node }))
  }
  return edits
}

export function inlineMath(draft: Draft): Edit[] {
  const { kinds, blocks } = draft.regions
  const edits: Edit[] = []
  for (const block of blocks) {
    const text = draft.text.slice(block.start, block.end)
    let done = 0
    for (const { 0: opener, index } of text.matchAll(OPENER)) {
      if (index < done || kinds[block.start + index] !== PROSE || isBackslashed(text, index)) continue
      const formula = formulaAt(text, index, opener)
      if (!formula || kinds[block.start + formula.end - 1] !== PROSE) continue
      let value = formula.tex.replace(/\r?\n[ \t>]*/g, '\n').trim()
      if (block.node.type === 'tableCell') value = value.replaceAll('\\|', '|')
      if (!value) continue
      const hProperties = propertiesOf(opener === '$$' || opener.endsWith('['))
      const node: InlineCode = { type: 'inlineCode', value, data: { hProperties } }
      edits.push(draft.mask(block.start + index, block.start + formula.end, { node }))
      done = formula.end
    }
  }
  return edits
}

function formulaAt(text: string, index: number, opener: string): { tex: string; end: number } | undefined {
  const isEscaped = opener[0] === '\\'
  const form = isEscaped
    ? 'escaped'
    : opener === '$$'
      ? 'display'
      : text[index + 1] === '`'
        ? 'quoted'
        : 'inline'
  const pattern = FORMS[form]
  pattern.lastIndex = index
  const match = pattern.exec(text)
  if (!match) return undefined
  const tex = match[1] ?? match[2] ?? ''
  const end = pattern.lastIndex
  // As in $HOME/$USER and ${a}${b}.
  const isShell =
    form === 'inline' && /[\w{]/.test(text[end] ?? '') && /[/:,.=_-]$|^\{|^[A-Z_]{3,}$/.test(tex)
  return isShell ? undefined : { tex: isEscaped ? tex.replace(/\\([!-/:-@[-`{-~])/g, '$1') : tex, end }
}
