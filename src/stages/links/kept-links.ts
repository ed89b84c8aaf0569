import { isSitePath } from 'htmledit/url'

/** `file` is empty for the page's own. `offset` is that of the tag, -1 in Markdown, or `UNCHECKED`. */
export type Link = [
  target: string,
  fragment: string,
  written: string,
  file: string,
  offset: number,
  severity?: 'note' | undefined,
]

/** Marks what may lead to a file of the site, and is no fault if it does not. */
export const UNCHECKED = -2

/** A page's anchors on the first line, then a link to a line. One string, as a large site keeps one for every page. */
export function packLinks(anchors: string[], links: Link[]): string {
  const field = (text: string) => (/[\t\n]/.test(text) ? text.replace(/[\t\n]/g, ' ') : text)
  const parts = ['\t']
  for (const anchor of anchors) parts.push(field(anchor), '\t')
  for (const link of links)
    parts.push(
      `\n${field(link[0])}\t${field(link[1])}\t${field(link[2])}\t${field(link[3])}\t${link[4]}${link[5] ? `\t${link[5]}` : ''}`,
    )
  // Joining copies, where a slice of the page would keep the whole page in memory.
  return parts.join('')
}

export function unpackLinks(packed = ''): Link[] {
  return packed
    .split('\n')
    .slice(1)
    .map((line) => {
      const fields: unknown[] = line.split('\t')
      fields[4] = Number(fields[4])
      return fields as Link
    })
}

/** The strings in code that look like the paths of files. */
export function pathsInCode(code: string): string[] {
  const found = code.matchAll(/["'`(]\s*([^"'`()\n<>?#]{1,300}\.[a-z][a-z\d]{1,11})\s*["'`)?#]/gi)
  return Array.from(found, ([, path]) => path as string).filter(isSitePath)
}
