import { marginEdits } from '../../text/unwrap.ts'
import type { Filter } from './filter.ts'
import { softLinesOf } from './soft-lines.ts'

/** Joins hard-wrapped lines. */
export const unwrap: Filter = ({ passage, span }) => {
  const lines = softLinesOf(passage, span)
  const joints = lines.paragraphs.flatMap((paragraph) => paragraph.joints)
  return [...marginEdits(lines, 0), ...joints].sort((a, b) => a.start - b.start)
}
