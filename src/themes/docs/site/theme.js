{
  const root = document.documentElement
  const words = document.currentScript.dataset
  const system = matchMedia('(prefers-color-scheme: dark)')
  const all = (selector) => [...document.querySelectorAll(selector)]
  const isDark = () => (root.dataset.theme ? root.dataset.theme === 'dark' : system.matches)

  // A browser may refuse storage, and the page must work all the same.
  const stored = (storage, key, value) => {
    try {
      if (value === undefined) return window[storage].getItem(key)
      if (value === null) window[storage].removeItem(key)
      else window[storage].setItem(key, value)
    } catch {}
  }

  // This runs before the page is painted, so that it never flashes in the other colours.
  const chosen = stored('localStorage', 'colours')
  if (chosen) root.dataset.theme = chosen

  const switchColours = (button) => {
    const show = () => button.setAttribute('aria-pressed', isDark())
    button.addEventListener('click', () => {
      const wanted = isDark() ? 'light' : 'dark'
      root.dataset.theme = wanted
      stored('localStorage', 'colours', (wanted === 'dark') === system.matches ? null : wanted)
      show()
    })
    system.addEventListener('change', show)
    show()
  }

  const addCopyButton = (pre) => {
    const button = Object.assign(document.createElement('button'), {
      type: 'button',
      className: 'copy',
      textContent: words.copy,
    })
    const frame = Object.assign(document.createElement('div'), { className: 'copyable' })
    button.ariaLive = 'polite'
    button.addEventListener('click', async () => {
      getSelection().removeAllRanges()
      try {
        await navigator.clipboard.writeText(pre.textContent.replace(/\n$/, ''))
        button.textContent = words.copied
        setTimeout(() => Object.assign(button, { textContent: words.copy }), 2000)
      } catch {
        // There is no clipboard without HTTPS, so the reader is left one key from it.
        getSelection().selectAllChildren(pre)
      }
    })
    pre.replaceWith(frame)
    frame.append(pre, button)
  }

  const keepMenuInPlace = (drawer) => {
    const showCurrent = () => {
      const link = drawer.querySelector('[aria-current]')?.getBoundingClientRect()
      const { top, bottom } = drawer.getBoundingClientRect()
      if (link && (link.top < top || link.bottom > bottom)) drawer.scrollTop += link.top - (top + bottom) / 2
    }
    drawer.scrollTop = stored('sessionStorage', 'menu')
    showCurrent()
    drawer.addEventListener('toggle', ({ target }) => target === drawer && showCurrent())
    addEventListener('pagehide', () => stored('sessionStorage', 'menu', drawer.scrollTop))
  }

  const followReader = (links) => {
    const headings = links.map((link) => document.getElementById(decodeURIComponent(link.hash.slice(1))))
    const mark = () => {
      const isAtEnd = scrollY > 0 && innerHeight + scrollY >= root.scrollHeight - 2
      const at = headings.findLastIndex((heading) => isAtEnd || heading?.getBoundingClientRect().top < 120)
      for (const [index, link] of links.entries()) link.classList.toggle('here', index === at)
    }
    addEventListener('scroll', mark, { passive: true })
    mark()
  }

  addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, altKey, target } = event
    const isTyping = target.isContentEditable || target.matches?.('input, textarea, select')
    const box = document.querySelector('.search input')
    if (key === 'Escape') for (const open of all('.switcher[open]')) open.open = false
    if (!box || altKey || !(ctrlKey || metaKey ? key.toLowerCase() === 'k' : key === '/' && !isTyping)) return
    event.preventDefault()
    box.focus()
    box.select()
  })

  addEventListener('click', ({ target }) => {
    for (const open of all('.switcher[open], .short-outline[open]'))
      if (!open.contains(target) || target.closest('a')) open.open = false
  })

  addEventListener('DOMContentLoaded', () => {
    all('.colours').forEach(switchColours)
    all('.prose pre:has(> code):not(.mermaid, .mermaid *)').forEach(addCopyButton)
    all('.drawer').forEach(keepMenuInPlace)
    followReader(all('.outline a'))
  })
}
