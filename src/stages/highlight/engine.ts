/** A block of code as an engine gives it. */
export interface Coloured {
  /** For its `pre`. */
  classes: string
  style: string
  /** The HTML inside its `code`: a `span.line` for each line. */
  lines: string
}

/** Null for a language that it does not know. `themes` are one, or a light and a dark one. */
export type Engine = (code: string, language: string, themes: string[]) => Promise<Coloured | null>

// Some grammars take minutes over one minified line.
export const LONGEST_LINE = 2000
