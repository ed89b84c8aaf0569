interface Section {
  title: string
  url: string
  excerpt: string
  locations: number[]
}

interface Found extends Omit<Section, 'title'> {
  meta: { title: string }
  sub_results: Section[]
}

interface Index {
  search(query: string): Promise<{ results: { data(): Promise<Found> }[] }>
}

type Load = (url: string) => Promise<{ createInstance(options: object): Index }>
type Entry = { languages: Record<string, { page_count: number }> }

/** Runs in the browser, from its own text, so it may use nothing outside itself. */
export function runBoxes(css: string, load: Load): void {
  const boxes = document.querySelectorAll<HTMLElement>('search[data-search][hidden]')
  if (!boxes[0]) return
  const folder = new URL('.', (document.currentScript as HTMLScriptElement).src).href
  const root = document.documentElement
  const make = (tag: string, keys?: object) => Object.assign(document.createElement(tag), keys)
  // The first layer is the weakest.
  document.head.prepend(make('style', { textContent: css }))

  let index: Promise<Index | undefined> | undefined
  let tries = 0
  const open = async () => {
    const entry = await fetch(`${folder}pagefind-entry.json`, { cache: 'no-cache' })
    const { languages: all }: Entry = await entry.json()
    const size = (code: string) => all[code]?.page_count ?? 0
    const own = boxes[0]?.dataset.search || root.lang.toLowerCase().replace(/[^a-z].*/, '')
    const code = size(own) ? own : Object.keys(all).sort((a, b) => size(b) - size(a))[0]
    if (!code) return
    // A browser remembers an import that has failed.
    const pagefind = await load(`${folder}pagefind.js?${tries++}`)
    // Pagefind takes its language from here, and from nowhere else.
    const lang = root.getAttribute('lang')
    root.lang = code
    const made = pagefind.createInstance({
      basePath: folder,
      baseUrl: '/',
      excerptLength: 20,
      noWorker: true,
    })
    if (lang === null) root.removeAttribute('lang')
    else root.lang = lang
    return made
  }

  const rowsOf = (page: Found) => {
    const { title } = page.meta
    const best = page.sub_results.sort((a, b) => b.locations.length - a.locations.length).slice(0, 3)
    return (best[0] ? best : [{ ...page, title }]).map((part) => {
      const row = make('a', { href: `${folder}..${part.url}`, role: 'option', tabIndex: -1 })
      row.append(make('strong', { textContent: part.title === title ? title : `${title} › ${part.title}` }))
      // Pagefind escapes only angle brackets, and then adds its marks.
      part.excerpt.split(/<\/?mark>/).forEach((piece, at) => {
        const textContent = piece.replaceAll('&lt;', '<').replaceAll('&gt;', '>')
        row.append(at % 2 ? make('mark', { textContent }) : textContent)
      })
      return row
    })
  }

  boxes.forEach((box, number) => {
    const input = box.querySelector('input') as HTMLInputElement
    const { count = '', none = '', failed = '' } = box.dataset
    const id = `search-results-${number}`
    const panel = make('div')
    const status = make('p', { role: 'status' })
    const list = make('div', { id, role: 'listbox', ariaLabel: input.ariaLabel })
    let rows: HTMLElement[] = []
    let chosen = -1
    let asked = 0

    const choose = (to: number) => {
      chosen = to
      rows.forEach((row, at) => {
        row.id = `${id}-${at}`
        row.ariaSelected = `${at === to}`
      })
      input.setAttribute('aria-activedescendant', rows[to]?.id ?? '')
      rows[to]?.scrollIntoView({ block: 'nearest' })
    }
    const show = (words = '', found: HTMLElement[] = []) => {
      rows = found
      list.replaceChildren(...rows)
      list.hidden = !rows[0]
      input.ariaExpanded = `${!list.hidden}`
      // The live region stays in the page, or its first words would not be spoken.
      panel.className = words && 'search-results'
      status.textContent = words
      choose(-1)
    }
    const close = () => {
      asked++
      show()
    }
    const ask = async () => {
      close()
      const mine = asked
      const query = input.value.trim()
      try {
        index ??= open()
        const ready = await index
        if (!query || mine !== asked) return
        const results = (await ready?.search(query))?.results ?? []
        const pages = await Promise.all(results.slice(0, 8).map((each) => each.data()))
        const found = pages.flatMap(rowsOf)
        if (mine === asked) show(found[0] ? count.replace('{count}', `${found.length}`) : none, found)
      } catch {
        index = undefined
        if (mine === asked) show(failed)
      }
    }

    input.onfocus = input.oninput = ask
    input.onblur = list.onclick = close
    // The focus stays in the input, so a click reaches its link.
    panel.onmousedown = (event) => event.preventDefault()
    input.onkeydown = (event) => {
      const { key } = event
      const { length } = rows
      if (event.isComposing) return
      if (key === 'ArrowDown' && !length) ask()
      else if (key === 'ArrowDown') choose((chosen + 1) % length)
      else if (key === 'ArrowUp' && length) choose((chosen > 0 ? chosen : length) - 1)
      else if (key === 'Enter') (rows[chosen] ?? rows[0])?.click()
      else if (key === 'Escape' && panel.className) close()
      else return
      event.preventDefault()
    }
    Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', hidden: false })
    input.setAttribute('aria-controls', id)
    panel.append(status, list)
    box.append(panel)
    box.hidden = false
    show()
  })
}
