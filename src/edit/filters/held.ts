/** Carries entities and tags through a change of the text around them, each as one NUL. */
export class Held {
  readonly #items: string[] = []

  hold(item: string): string {
    this.#items.push(item)
    return '\0'
  }

  /** For text that may have a NUL of its own. */
  pass(text: string): string {
    return text.replaceAll('\0', (nul) => this.hold(nul))
  }

  restore(text: string): string {
    let next = 0
    return text.replaceAll('\0', () => this.#items[next++] ?? '')
  }
}
