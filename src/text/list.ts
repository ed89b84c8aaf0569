/** The items of a list, or of a comma-separated string, trimmed, and without repeats in any case. */
export function listOf(...values: unknown[]): string[] {
  const items = new Map<string, string>()
  for (const value of values) {
    for (const entry of typeof value === 'string'
      ? value.split(/[,，]/)
      : Array.isArray(value)
        ? value
        : [value]) {
      if (entry === undefined || typeof entry === 'object' || typeof entry === 'boolean') continue
      const item = collapseSpace(String(entry))
      const key = item.toLowerCase().normalize()
      if (item && !items.has(key)) items.set(key, item)
    }
  }
  return [...items.values()]
}

/** Collapses white space as a browser does: a no-break space inside the text stays. */
export function collapseSpace(text: string): string {
  return text.replace(/ [ \t\n\f\r]+|[\t\n\f\r][ \t\n\f\r]*/g, ' ').trim()
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** Spreading a long list into `push` would overflow the stack. */
export function append<Item>(target: Item[], items: readonly Item[]): void {
  for (const item of items) target.push(item)
}
