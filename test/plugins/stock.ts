import { parse, parseFragment, serialize } from 'parse5'
import rehypeParse from 'rehype-parse'
import rehypeRaw from 'rehype-raw'
import rehypeSlug from 'rehype-slug'
import rehypeStringify from 'rehype-stringify'
import remarkGfm from 'remark-gfm'
import remarkParse from 'remark-parse'
import remarkRehype from 'remark-rehype'
import { type PluggableList, unified } from 'unified'
import { visit } from 'unist-util-visit'
import { VFile } from 'vfile'

interface Pipeline {
  remark?: PluggableList
  rehype?: PluggableList
  remarkRehype?: object
  raw?: boolean
}

/** Markdown to HTML, as the plugins' readmes do it. */
export function stockMarkdown({ remark = [], rehype = [], remarkRehype: options, raw }: Pipeline) {
  return unified()
    .use(remarkParse)
    .use(remarkGfm)
    .use(remark)
    .use(remarkRehype, { allowDangerousHtml: true, ...options })
    .use(raw ? [rehypeRaw] : [])
    .use(rehype)
    .use(rehypeStringify)
}

/** As remark's CLI lints. After remark-rehype, remark-lint would drop messages about nodes that hast lacks. */
export async function stockMessages(remark: PluggableList, markdown: string) {
  const processor = unified().use(remarkParse).use(remarkGfm).use(remark)
  const file = new VFile(markdown)
  await processor.run(processor.parse(file), file)
  return file.messages
}

/** A whole HTML document to another. */
export function stockDocument(rehype: PluggableList) {
  return unified().use(rehypeParse).use(rehype).use(rehypeStringify)
}

const alignToStyle = () => (tree) =>
  visit(tree, 'element', ({ tagName, properties }) => {
    if ((tagName === 'td' || tagName === 'th') && properties.align)
      Object.assign(properties, { align: undefined, style: `text-align: ${properties.align}` })
  })

/** All that htmledit adds to stock Markdown: GitHub's id on a heading with none, and `style` for `align`. */
export const documentedDifferences: PluggableList = [() => rehypeSlug(), alignToStyle]

function spell(node) {
  const sortAttributes = ({ attrs, childNodes = [], content }) => {
    attrs?.sort((a, b) => a.name.localeCompare(b.name))
    for (const child of content ? [content] : childNodes) sortAttributes(child)
  }
  sortAttributes(node)
  return serialize(node)
}

/** The DOM that a browser builds, in one spelling. White space and comments count. */
export const fragmentDom = (html: string): string => spell(parseFragment(html))
export const documentDom = (html: string): string => spell(parse(html))
