import { element } from './element.ts'
import { type PageReport, putKeywords } from './server.ts'
import { wordAt } from './word-at.ts'

/** The page's keywords. Each change is saved at once. */
export class KeywordEditor {
  readonly view: Node[]
  /** The page in the browser is older than its source. */
  hasSaved = false
  readonly #list = element('ul', { class: 'keywords', 'aria-label': 'Keywords' })
  readonly #status = element('p', { class: 'hint', role: 'status' })
  readonly #input = element('input', { 'aria-label': 'New keyword', placeholder: 'Or type one' })
  readonly #source: string
  #keywords: string[]
  #saved: string[]
  /** Saves go one by one, so the last to be made is the last to be written. */
  #saving: Promise<void> = Promise.resolve()

  constructor({ keywords, source }: PageReport) {
    this.#source = source
    this.#keywords = keywords
    this.#saved = keywords
    const form = element('form', {}, this.#input, element('button', {}, 'Add'))
    form.addEventListener('submit', (event) => {
      event.preventDefault()
      this.#add(this.#input.value.trim())
      this.#input.value = ''
    })
    const hint = 'Click a word in the page to add it. Shift-click adds it to the last keyword.'
    this.view = [element('p', { class: 'hint' }, hint), this.#list, form, this.#status]
    this.#show()
  }

  /** Takes words from clicks anywhere but in `panel`, until the signal is aborted. */
  pickWords(panel: Element, signal: AbortSignal): void {
    const options = { capture: true, signal }
    const isInPage = (event: Event) => !event.composedPath().includes(panel)
    // Shift would extend the selection.
    addEventListener(
      'mousedown',
      (event) => event.shiftKey && isInPage(event) && event.preventDefault(),
      options,
    )
    const pick = (event: MouseEvent) => {
      const word = isInPage(event) && event.detail > 0 ? wordAt(event.clientX, event.clientY) : undefined
      if (!word) return
      event.preventDefault()
      event.stopPropagation()
      const last = this.#keywords.at(-1)
      if (event.shiftKey && last) this.#change([...this.#keywords.slice(0, -1), `${last} ${word}`])
      else this.#add(word)
    }
    addEventListener('click', pick, options)
  }

  settled(): Promise<void> {
    return this.#saving
  }

  #add(keyword: string): void {
    const known = this.#keywords.find((other) => other.toLowerCase() === keyword.toLowerCase())
    if (known) this.#tell(`“${known}” is already a keyword.`)
    else if (keyword) this.#change([...this.#keywords, keyword])
  }

  #change(keywords: string[]): void {
    this.#keywords = keywords
    this.#show()
    this.#tell('Saving…')
    this.#saving = this.#saving.then(async () => {
      let fault: string | undefined
      try {
        this.#saved = await putKeywords(keywords)
        this.hasSaved = true
      } catch (thrown) {
        fault = `Not saved. ${(thrown as Error).message}`
      }
      if (this.#keywords !== keywords) return
      this.#keywords = this.#saved
      if (this.#saved.join() !== keywords.join()) this.#show()
      this.#tell(fault ?? `Saved to ${this.#source}.`, fault !== undefined)
    })
  }

  #tell(text: string, isFault = false): void {
    this.#status.textContent = text
    this.#status.className = isFault ? 'fault' : 'hint'
  }

  #show(): void {
    const items = this.#keywords.map((keyword, index) => {
      const remove = element('button', { 'aria-label': `Remove ${keyword}` }, '×')
      remove.addEventListener('click', () => {
        this.#change(this.#keywords.toSpliced(index, 1))
        const left = this.#list.querySelectorAll('button')
        const next = left[index] ?? left[index - 1] ?? this.#input
        next.focus()
      })
      return element('li', {}, keyword, remove)
    })
    this.#list.replaceChildren(...items)
  }
}
