import type { Page } from 'htmledit/module'

/** A line of the menu. One with neither a page nor an address only groups its children. */
export interface MenuEntry {
  title: string
  page?: Page | undefined
  url?: string | undefined
  /** A heading of SUMMARY.md, whose children are always shown. */
  isPart?: boolean
  /** A rule of SUMMARY.md stands before it. */
  isSetOff?: boolean
  children: MenuEntry[]
}

export function pathOf({ localized, path }: Page): string {
  return localized?.path ?? path
}
