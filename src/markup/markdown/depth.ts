import { limits } from '../../messages/limits.ts'

const TOO_DEEP = new RegExp(`^(?:[ \\t]*(?:>|(?:[-+*]|\\d{1,9}[.)])[ \\t])){${limits.nestingDepth + 1}}`, 'm')

/** The parser's time grows faster than the depth. Gives the line that is past the limit. */
export function isTooDeep(markdown: string): RegExpExecArray | null {
  return hasLongLine(markdown) ? TOO_DEEP.exec(markdown) : null
}

function hasLongLine(text: string): boolean {
  for (let start = 0; start + limits.nestingDepth < text.length; ) {
    const end = text.lastIndexOf('\n', start + limits.nestingDepth)
    if (end < start) return true
    start = end + 1
  }
  return false
}
