/** Makes a pattern on first use. One with Unicode's classes takes milliseconds, which every build would pay. */
export function lazyPattern(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined
  return () => (pattern ??= new RegExp(source, flags))
}
