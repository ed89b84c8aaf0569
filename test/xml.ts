import { SaxesParser } from 'saxes'

/** Gives the texts of the elements at a path. It throws unless the XML is well-formed. */
export function parseXml(xml) {
  const parser = new SaxesParser({ xmlns: true })
  const all = []
  const open = []
  parser.on('opentag', ({ local }) => {
    const element = { path: [...open.map(({ name }) => name), local].join('/'), name: local, text: '' }
    all.push(element)
    open.push(element)
  })
  parser.on('text', (text) => {
    if (open.length > 0) open.at(-1).text += text
  })
  parser.on('closetag', () => open.pop())
  parser.write(xml).close()
  return (path) => all.filter((element) => element.path === path).map(({ text }) => text)
}
