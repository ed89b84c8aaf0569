import { isEntityName, isStandardReference } from '../../markup/entity-spans.ts'
import { slugOf } from '../../text/slug.ts'
import type { Token } from '../tokens.ts'
import type { Range } from './landmarks.ts'

/** By where it stands in its page. */
export function nameOfFrame({ doc, start, end }: Range): string {
  const tokens = doc.tokens.slice(start, end)
  const [{ offset }] = tokens as [Token]
  const body = doc.tokens.find(({ kind, name }) => name === 'body' || (kind === 'end' && name === 'head'))
  if (tokens.some(({ name }) => /^(?:head|title|meta)$/.test(name)) || (body && offset < body.offset))
    return 'head'
  if (offset < doc.core.start || doc.core.start < 0) return 'header'
  return tokens.every(({ kind }) => kind === 'whole') ? 'scripts' : 'ending'
}

/** For a second template of its kind: what the site itself calls it, or else what it holds. */
export function otherNameOf(tokens: readonly Token[]): string | undefined {
  const opening = tokens.slice(0, 4)
  const candidates = [
    /^<!--(.*)-->$/.exec(opening[0]?.raw ?? '')?.[1],
    ...opening.map(({ tag }) => tag?.get('id')),
    opening[0]?.tag?.get('class')?.split(' ')[0],
    tokens.some(({ name, tag }) => name === 'style' || tag?.get('rel') === 'stylesheet')
      ? 'styles'
      : undefined,
    tokens.find(({ kind }, index) => kind === 'text' && tokens[index - 1]?.name !== 'title')?.raw,
  ]
  const name = candidates.find((each) => /^\p{L}[\p{L} _-]{2,24}$/u.test(each?.trim() ?? ''))
  return name && slugOf(name)
}

/** A name for a template that is free, and that HTML does not have for a character. */
export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  const isUsable =
    isEntityName(wanted) &&
    !isStandardReference(wanted) &&
    !/^(?:layout|tag|content|include|if|else|date|time|page|site|item|args|nothing)$/.test(wanted)
  const stem = isUsable ? wanted : `${wanted}-part`
  for (let count = 1; ; count++)
    if (!taken.has(count > 1 ? `${stem}-${count}` : stem)) return count > 1 ? `${stem}-${count}` : stem
}
