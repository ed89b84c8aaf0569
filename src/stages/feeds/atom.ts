import { escapeXml } from 'htmledit/tree'
import type { Entry, Format } from './format.ts'

/** RFC 4287. */
export const atom: Format = {
  type: 'application/atom+xml',
  // A feed must have a date and an author, and the build's own time would change it in every build.
  write: ({ title, author = title, lang, address, home, updated = '1970-01-01T00:00:00Z', entries }) =>
    [
      '<?xml version="1.0" encoding="utf-8"?>',
      `<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${escapeXml(lang)}">`,
      element('title', title),
      element('id', address),
      `<link rel="self" type="${atom.type}" href="${escapeXml(address)}"/>`,
      `<link rel="alternate" type="text/html" href="${escapeXml(home)}"/>`,
      element('updated', updated),
      person(author),
      ...entries.flatMap(linesOf),
      '</feed>\n',
    ].join('\n'),
}

function linesOf({
  title,
  address,
  published,
  updated,
  authors,
  tags,
  lang,
  summary,
  html,
}: Entry): string[] {
  return [
    lang ? `<entry xml:lang="${escapeXml(lang)}">` : '<entry>',
    element('title', title),
    element('id', address),
    `<link rel="alternate" type="text/html" href="${escapeXml(address)}"/>`,
    ...(published ? [element('published', published)] : []),
    element('updated', updated),
    ...authors.map(person),
    ...tags.map((tag) => `<category term="${escapeXml(tag)}"/>`),
    ...(summary ? [element('summary', summary)] : []),
    ...(html === undefined ? [] : [`<content type="html">${escapeXml(html)}</content>`]),
    '</entry>',
  ]
}

function element(name: string, text: string): string {
  return `<${name}>${escapeXml(text)}</${name}>`
}

function person(name: string): string {
  return `<author>${element('name', name)}</author>`
}
