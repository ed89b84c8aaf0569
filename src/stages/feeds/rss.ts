import { escapeText, escapeXml } from 'htmledit/tree'
import type { Entry, Format } from './format.ts'

const NAMESPACES =
  'xmlns:atom="http://www.w3.org/2005/Atom" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/"'
const HEXADECIMAL: Record<string, string> = { '&amp;': '&#x26;', '&lt;': '&#x3C;', '&gt;': '&#x3E;' }

/** RSS 2.0, as the RSS Advisory Board's Best Practices Profile would have it. */
export const rss: Format = {
  type: 'application/rss+xml',
  write: ({ title, description = title, author, lang, address, home, updated, entries }) =>
    [
      '<?xml version="1.0" encoding="utf-8"?>',
      `<rss version="2.0" ${NAMESPACES}>`,
      '<channel>',
      plain('title', title),
      plain('link', home),
      plain('description', description),
      plain('language', lang),
      ...(updated ? [date('lastBuildDate', updated)] : []),
      `<atom:link rel="self" type="${rss.type}" href="${escapeXml(address)}"/>`,
      ...entries.flatMap((entry) => linesOf(entry, author)),
      '</channel>',
      '</rss>\n',
    ].join('\n'),
}

function linesOf(entry: Entry, usualAuthor: string | undefined): string[] {
  const { title, address, updated, published = updated, authors, tags, summary, html } = entry
  // A description is read as HTML. It holds the summary where there is one, and else the content.
  const description = summary ? escapeText(summary) : html
  return [
    '<item>',
    plain('title', title),
    plain('link', address),
    `<guid isPermaLink="true">${escapeXml(address)}</guid>`,
    date('pubDate', published),
    // RSS's own `author` must be an email address.
    ...(authors.length === 0 && usualAuthor ? [usualAuthor] : authors).map((name) =>
      plain('dc:creator', name),
    ),
    ...tags.map((tag) => plain('category', tag)),
    ...(description ? [`<description>${escapeXml(description)}</description>`] : []),
    ...(summary && html ? [`<content:encoded>${escapeXml(html)}</content:encoded>`] : []),
    '</item>',
  ]
}

/** Readers are less apt to take text for HTML when its references are hexadecimal. */
function plain(name: string, text: string): string {
  return `<${name}>${escapeXml(text).replace(/&\w+;/g, (named) => HEXADECIMAL[named] ?? named)}</${name}>`
}

/** RFC 822, with a year of four digits. */
function date(name: string, iso: string): string {
  return plain(name, new Date(iso).toUTCString())
}
