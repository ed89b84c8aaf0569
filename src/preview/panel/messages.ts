import type { Message } from '../../messages/message.ts'
import { element } from './element.ts'
import type { PageReport } from './server.ts'

export function messagesView({ messages, source, isGenerated, files }: PageReport): Node[] {
  const list = (paths: string[]) =>
    element('ul', { class: 'files' }, ...paths.map((path) => element('li', {}, path)))
  return [
    messages.length > 0
      ? element('ul', { class: 'messages' }, ...messages.map(itemOf))
      : element('p', { class: 'hint' }, 'This page has no warnings.'),
    element('h3', {}, 'Source'),
    list([isGenerated ? `${source} (generated)` : source]),
    ...(files.length > 0 ? [element('h3', {}, 'Templates and includes'), list(files)] : []),
  ]
}

function itemOf({ severity, code, message, fix, file, line, column, excerpt, span }: Message): HTMLElement {
  const where = [file, line, column].filter(Boolean).join(':')
  const item = element(
    'li',
    { class: severity },
    element('p', {}, fix ? `${message} ${fix}` : message),
    element('p', { class: 'where' }, [where, code].filter(Boolean).join(' · ')),
  )
  if (excerpt === undefined || !span) return item
  const marked = element('mark', {}, excerpt.slice(...span))
  item.append(element('pre', {}, excerpt.slice(0, span[0]).trimStart(), marked, excerpt.slice(span[1])))
  return item
}
