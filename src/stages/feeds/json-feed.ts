import type { Entry, Format } from './format.ts'

/** JSON Feed 1.1. */
export const jsonFeed: Format = {
  type: 'application/feed+json',
  write({ title, description, author, lang, address, home, entries }) {
    const feed = {
      version: 'https://jsonfeed.org/version/1.1',
      title,
      home_page_url: home,
      feed_url: address,
      description,
      language: lang,
      authors: author ? [{ name: author }] : undefined,
      items: entries.map(itemOf),
    }
    return `${JSON.stringify(feed, undefined, 2)}\n`
  },
}

function itemOf({ title, address, published, updated, authors, tags, lang, summary, html }: Entry): object {
  return {
    id: address,
    url: address,
    title,
    summary,
    // An item must have one of the two.
    ...(html === undefined ? { content_text: summary ?? '' } : { content_html: html }),
    date_published: published,
    date_modified: updated,
    authors: authors.length > 0 ? authors.map((name) => ({ name })) : undefined,
    tags: tags.length > 0 ? tags : undefined,
    language: lang,
  }
}
