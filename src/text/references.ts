import { characterEntitiesHtml4 } from 'character-entities-html4'
import { decodeHTMLStrict } from 'entities/decode'

// HTML 5 moved &lang; and &rang; to other code points, so each name is checked.
const classicNames = new Map(
  Object.keys(characterEntitiesHtml4).map((name) => [decodeHTMLStrict(`&${name};`), `&${name};`]),
)

/** The reference that every browser knows for one code point: HTML 4's name, else its number. */
export function referenceFor(character: string): string {
  return classicNames.get(character) ?? `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`
}

/** HTML reads the numbers of the C1 controls as windows-1252, and those of lone surrogates as U+FFFD. */
export function hasReference(character: string): boolean {
  return !/[\x80-\x9F\p{Cs}]/u.test(character)
}
