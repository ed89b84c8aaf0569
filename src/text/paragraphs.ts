/** The runs of lines between blank lines, without the spaces at their ends. */
export function blocksOf(text: string): string[][] {
  const blocks: string[][] = [[]]
  for (const line of text.split(/\r\n?|\n/)) {
    const trimmed = line.trimEnd()
    if (trimmed) blocks.at(-1)?.push(trimmed)
    else if (blocks.at(-1)?.length) blocks.push([])
  }
  return blocks.filter((block) => block.length > 0)
}

/** Step 4 for a text page. It escapes nothing. */
export function toParagraphs(text: string, unit: 'block' | 'line' = 'block'): string {
  const blocks = blocksOf(text)
  const paragraphs = unit === 'line' ? blocks.flat() : blocks.map((lines) => lines.join('<br>\n'))
  return paragraphs.map((paragraph) => `<p>${paragraph}</p>`).join('\n')
}
