/** What a feed says, in any format. Addresses are full, and dates are ISO 8601. */
export interface Channel {
  title: string
  description: string | undefined
  author: string | undefined
  lang: string
  address: string
  home: string
  /** The last change of any entry. */
  updated: string | undefined
  entries: Entry[]
}

export interface Entry {
  title: string
  /** Also its id. */
  address: string
  published: string | undefined
  updated: string
  authors: string[]
  tags: string[]
  /** Where it is not the feed's. */
  lang: string | undefined
  /** Plain text. */
  summary: string | undefined
  /** Undefined in a feed of summaries. */
  html: string | undefined
}

export interface Format {
  /** Its media type. */
  type: string
  write(channel: Channel): string
}
