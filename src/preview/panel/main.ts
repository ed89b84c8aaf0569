import { bookmarks } from './bookmarks.ts'
import { element } from './element.ts'
import { KeywordEditor } from './keywords.ts'
import { messagesView } from './messages.ts'
import { fetchReport } from './server.ts'
import { styles } from './styles.ts'

const OPEN_KEY = 'htmledit:open'

function drawer(name: string) {
  const id = name.toLowerCase()
  const button = element('button', { 'aria-expanded': 'false', 'aria-controls': id }, name)
  const section = element('section', { id, 'aria-label': name, tabindex: '0', hidden: '' }, 'Loading…')
  return { id, button, section }
}

function mount(): void {
  const host = document.createElement('htmledit-panel')
  const root = host.attachShadow({ mode: 'open' })
  // A page's Content-Security-Policy may forbid a style element, but not this.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(styles)
  root.adoptedStyleSheets = [sheet]

  const [messages, keywords] = [drawer('Messages'), drawer('Keywords')]
  const drawers = [messages, keywords]
  const count = messages.button.appendChild(element('span', { class: 'count' }))
  const bar = element('div', { class: 'bar' }, messages.button, keywords.button)
  const dock = element(
    'aside',
    { class: 'dock', 'aria-label': 'htmledit' },
    bar,
    messages.section,
    keywords.section,
  )
  root.append(dock, bookmarks())
  // Outside the body, so that the page's own selectors and layout do not meet it.
  document.documentElement.append(host)

  let editor: KeywordEditor | undefined
  let picking = new AbortController()
  let openId = sessionStorage.getItem(OPEN_KEY) ?? ''

  function open(id: string): void {
    openId = id
    sessionStorage.setItem(OPEN_KEY, id)
    for (const each of drawers) {
      each.section.hidden = each.id !== id
      each.button.ariaExpanded = String(each.id === id)
    }
    picking.abort()
    picking = new AbortController()
    if (id === keywords.id) editor?.pickWords(host, picking.signal)
    // A reload after each save would get in the way of picking, so the page catches up now.
    else editor?.settled().then(() => editor?.hasSaved && openId !== keywords.id && location.reload())
  }

  for (const { id, button } of drawers) button.addEventListener('click', () => open(openId === id ? '' : id))
  addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape' || !openId) return
    if (root.activeElement) drawers.find(({ id }) => id === openId)?.button.focus()
    open('')
  })
  // Typing a keyword must not set off the page's own shortcuts.
  dock.addEventListener('keydown', (event) => event.key === 'Escape' || event.stopPropagation())
  open(openId)

  fetchReport().then(
    (report) => {
      count.textContent = report.messages.length > 0 ? String(report.messages.length) : ''
      messages.section.replaceChildren(...messagesView(report))
      editor = report.isGenerated ? undefined : new KeywordEditor(report)
      keywords.section.replaceChildren(
        ...(editor?.view ?? ['A module generates this page, so it has no file.']),
      )
      open(openId)
    },
    ({ message }: Error) => {
      for (const { section } of drawers) section.replaceChildren(element('p', { class: 'fault' }, message))
    },
  )
}

// The report can be slow on a large site, so it waits until the page has all that it needs.
if (window === top) {
  if (document.readyState === 'complete') mount()
  else addEventListener('load', mount)
}
