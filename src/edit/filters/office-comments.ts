const MARKER = /^<!--\s*(?:Start|End)Fragment\s*-->$|^<\?xml:/i
const OPENING = /^<!(?:--)?\[if\b([^\]]*)\](.*)$/is
const CLOSING = /^<!(?:--)?(?:\s*<!)?\[endif\]/i
const OFFICE_FEATURE = /\b(?:support\w+|vml|msEquation|ppt|pub|excel|RotText)\b/i
// Authors of emails test for `mso` too, but to give Outlook markup of their own.
const OFFICE_CONTENT = /^(?:--)?>\s*(?:$|<(?:xml|style|object|\w+:|!\[endif))/i

/** Tells Office's comments from the author's. They must be asked about in order, to pair each `[endif]`. */
export function officeCommentTester(): (comment: string) => boolean {
  const open: boolean[] = []
  return (comment) => {
    if (CLOSING.test(comment)) return open.pop() ?? false
    const [, condition, content = ''] = OPENING.exec(comment) ?? []
    if (condition === undefined) return MARKER.test(comment)
    const isOffice =
      OFFICE_FEATURE.test(condition) || (/\bmso\b/i.test(condition) && OFFICE_CONTENT.test(content))
    if (!/\[endif\]\s*(?:--)?>$/i.test(content)) open.push(isOffice)
    return isOffice
  }
}
