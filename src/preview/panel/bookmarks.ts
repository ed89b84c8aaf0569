import { element } from './element.ts'

/** Three marks that each hold a scroll position of this page. */
export function bookmarks(): HTMLElement {
  return element(
    'div',
    { class: 'bookmarks', role: 'group', 'aria-label': 'Bookmarks' },
    ...[1, 2, 3].map(mark),
  )
}

function mark(number: number): HTMLElement {
  const key = `htmledit:bookmark:${number}:${location.pathname}`
  const button = element(
    'button',
    { 'aria-label': `Bookmark ${number}` },
    element('span', {}, String(number)),
  )
  const show = () => {
    const isSet = localStorage.getItem(key) !== null
    button.classList.toggle('set', isSet)
    button.title = isSet
      ? 'Click to return. Shift-click to store this place.'
      : 'Shift-click to store this place.'
  }
  button.addEventListener('click', ({ shiftKey, pointerType }) => {
    const stored = localStorage.getItem(key)
    // A touch screen has no Shift key.
    if (shiftKey || (stored === null && pointerType === 'touch')) localStorage.setItem(key, String(scrollY))
    else if (stored !== null) scrollTo({ top: Number(stored) })
    show()
  })
  show()
  return button
}
