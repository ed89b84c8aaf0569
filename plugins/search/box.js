{
  const MOST_RESULTS = 6
  const library = new URL('pagefind.js', document.currentScript.src)
  const box = document.currentScript.closest('search')
  const input = box.querySelector('input')
  const list = box.querySelector('ul')

  const rowOf = ({ meta, sub_results: sections }) => {
    const best = sections.toSorted((a, b) => b.locations.length - a.locations.length)[0]
    const link = Object.assign(document.createElement('a'), { href: best.url })
    const title = best.title === meta.title ? meta.title : `${meta.title} › ${best.title}`
    // Pagefind escapes an excerpt, and then adds its own mark tags.
    link.append(
      Object.assign(document.createElement('strong'), { textContent: title }),
      Object.assign(document.createElement('span'), { innerHTML: best.excerpt }),
    )
    const row = document.createElement('li')
    row.append(link)
    return row
  }

  input.addEventListener('input', async () => {
    const query = input.value.trim()
    const pagefind = await import(library)
    const { results } = query ? await pagefind.search(query) : { results: [] }
    const pages = await Promise.all(results.slice(0, MOST_RESULTS).map((result) => result.data()))
    if (query !== input.value.trim()) return
    const nothing = Object.assign(document.createElement('li'), { textContent: 'Nothing found.' })
    list.replaceChildren(...(pages.length > 0 ? pages.map(rowOf) : [nothing]))
    list.hidden = !query
  })
  document.addEventListener('click', ({ target }) => {
    list.hidden ||= target !== input
  })
  box.addEventListener('keydown', ({ key }) => {
    list.hidden ||= key === 'Escape'
  })
}
