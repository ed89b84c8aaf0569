import { fromHtml } from 'hast-util-from-html'
import { toHtml } from 'hast-util-to-html'
import { toHast } from 'mdast-util-to-hast'
import remarkGfm from 'remark-gfm'
import remarkParse from 'remark-parse'
import { unified } from 'unified'

// What rehype-parse, remark-rehype and rehype-stringify do.
export function rehypeParse(options) {
  this.parser = (text) => fromHtml(text, options)
}
export const remarkRehype = (options) => (tree) => toHast(tree, options)
function rehypeStringify() {
  this.compiler = (tree) => toHtml(tree, { allowDangerousHtml: true })
}

export const html = [[rehypeParse, { fragment: true }]]
export const markdown = [remarkParse, remarkGfm]
export const toRehype = [remarkRehype, { allowDangerousHtml: true }]

export const processorOf = (plugins) => unified().use([...plugins, rehypeStringify])

export async function run(plugins, value, data = {}) {
  const file = await processorOf(plugins).process({ value, data })
  const said = file.messages.map(({ ruleId, line, column }) => `${ruleId} ${line}:${column}`)
  return { html: String(file), messages: file.messages, said }
}

/** One spelling for all HTML that parses alike. */
export const dom = (text, fragment = true) => toHtml(fromHtml(text.trim(), { fragment }))
