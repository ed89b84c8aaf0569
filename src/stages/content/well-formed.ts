import { decodeHTMLStrict } from 'entities/decode'
import { formatOf, type Module, type StageContext } from 'htmledit/module'
import { parse, serialize, stage } from 'htmledit/tree'

const JSON_PAGE = /\.(?:json|webmanifest)$/i
const XML_PAGE = /\.(?:xml|svg|rss|atom|xhtml)$/i
const XHTML_DTD = /<!DOCTYPE\s+html\s+PUBLIC/i
const REFERENCE =
  /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z][A-Za-z\d]*);/g

/** Sees that a page which is written as JSON or XML can be read as that. */
export const wellFormed: Module = {
  name: 'htmledit:well-formed',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) => {
      const { output } = context.page
      if (JSON_PAGE.test(output)) checkJson(serialize(tree.children), context)
      if (!XML_PAGE.test(output)) return
      const text = serialize(tree.children)
      const spelled = XHTML_DTD.test(text.slice(0, 1000)) ? text : withNumericReferences(text)
      if (spelled !== text) tree.children = parse(spelled)
    }),
  ],
}

/** XML has five of HTML's names, and those that the document declares. */
function withNumericReferences(xml: string): string {
  const declared = new Set(Array.from(xml.matchAll(/<!ENTITY\s+(\w+)\s/g), ([, name]) => name))
  return xml.replace(REFERENCE, (typed, name: string | undefined) => {
    const text = name && !declared.has(name) ? decodeHTMLStrict(typed) : typed
    return text === typed ? typed : Array.from(text, (character) => `&#${character.codePointAt(0)};`).join('')
  })
}

function checkJson(text: string, { page, warn }: StageContext): void {
  try {
    JSON.parse(text)
  } catch (thrown) {
    const [problem, fix] = commaFault(text) ?? [
      (thrown as Error).message.replace(/\s+/g, ' '),
      formatOf(page.path) === 'html'
        ? `See ${page.output} in the output, and correct the page or its templates.`
        : 'Make its source an .html file, which is written as it is typed.',
    ]
    warn(`This page is not valid JSON: ${problem}.`, { key: 'permalink', fix })
  }
}

function commaFault(json: string): [problem: string, fix: string] | undefined {
  const outline = json.replace(/\\./g, '').replace(/"[^"]*"/g, '0')
  const example = 'as in &pages(template=entry, separator=",");.'
  if (/,\s*[\]}]/.test(outline))
    return ['a comma follows the last item', `Remove it. A listing puts commas between its items ${example}`]
  if (/\}\s*\{|\]\s*\[|0\s+0|\[\s*00/.test(outline))
    return ['two items have no comma between them', `Add one. A listing does so ${example}`]
  return undefined
}
