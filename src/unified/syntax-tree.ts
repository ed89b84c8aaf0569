import type { Properties, Root } from 'hast'
import { walk } from '../markup/placeholders.ts'
import type { Node } from '../markup/tree.ts'
import { lazy } from '../system/lazy.ts'

export type Position = NonNullable<Root['position']>

/** A node of mdast or hast, MDX's included. */
export interface TreeNode {
  type: string
  value?: string
  children?: TreeNode[]
  position?: Position | undefined
  data?: object | undefined
  tagName?: string
  properties?: Properties
  /** A template element's inside. */
  content?: TreeNode | undefined
}

interface JsxElement extends TreeNode {
  name: string | null
  attributes: { name?: string; value?: unknown }[]
}

/** An attribute whose value is text. */
export interface TextAttribute {
  /** As HTML spells it. */
  name: string
  value: string
  set(value: string): void
}

/** A browser decodes no references in these. */
export const NOT_TEXT: readonly string[] = 'script style xmp iframe noembed noframes plaintext'.split(' ')

const htmlParser = lazy<typeof import('hast-util-from-html')>('hast-util-from-html')
const MDAST_TAGS = new Map([
  ['paragraph', 'p'],
  ['break', 'br'],
  ['link', 'a'],
  ['definition', 'a'],
  ['image', 'img'],
  ['imageReference', 'img'],
])

const isJsx = (node: TreeNode): node is JsxElement => /^mdxJsx(?:Flow|Text)Element$/.test(node.type)

/** HTML that is not parsed yet. */
export const isRaw = ({ type }: TreeNode): boolean => type === 'raw' || type === 'html'

/** The element that a node is or will be. A JSX component is none. */
export function tagNameOf(node: TreeNode): string | undefined {
  if (isJsx(node)) return node.name && /^[a-z][\w-]*$/.test(node.name) ? node.name : undefined
  return node.tagName ?? MDAST_TAGS.get(node.type)
}

export function attributesOf(node: TreeNode): TextAttribute[] {
  if (isJsx(node)) return node.attributes.flatMap((each) => attributeAt(each, 'value', each.name ?? ''))
  const { properties } = node
  if (properties) return Object.keys(properties).flatMap((key) => attributeAt(properties, key, key))
  if (!MDAST_TAGS.has(node.type)) return []
  return ['alt', 'url', 'title'].flatMap((key) => attributeAt(node, key, key === 'url' ? 'href' : key))
}

function attributeAt(holder: object, key: string, property: string): TextAttribute[] {
  const given: unknown = Reflect.get(holder, key)
  const name = property
    .replace(/^data(?=[A-Z])/, 'data-')
    .replace(/^xlink(?!:)/i, 'xlink:')
    .replace(/^httpEquiv$/, 'http-equiv')
    .toLowerCase()
  if (typeof given === 'string')
    return [{ name, value: given, set: (text) => Reflect.set(holder, key, text) }]
  if (!Array.isArray(given)) return []
  const separator = name === 'accept' || name === 'coords' ? ',' : ' '
  const set = (text: string) => Reflect.set(holder, key, text.split(separator).filter(Boolean))
  return [{ name, value: given.join(separator), set }]
}

/** The hast of a fragment. It has no positions, which would be taken for places in the file. */
export function hastOf(html: string): TreeNode[] {
  const root: TreeNode = htmlParser().fromHtml(html, { fragment: true })
  const forget = (node: TreeNode) => {
    delete node.position
    if (node.content) walk(node.content, forget)
    return true
  }
  walk(root, forget)
  return root.children ?? []
}

/** Follows the tags in one parent's raw nodes, since Markdown makes siblings of `<code>` and its text. */
export class OpenElements {
  readonly #names: ReadonlySet<string>
  #depth = 0

  constructor(names: ReadonlySet<string>) {
    this.#names = names
  }

  get isInside(): boolean {
    return this.#depth > 0
  }

  /** Whether the node stands inside one of the elements. */
  pass(node: Node): boolean {
    const { isInside } = this
    if ((node.type === 'startTag' || node.type === 'endTag') && this.#names.has(node.name))
      this.#depth = Math.max(0, this.#depth + (node.type === 'startTag' ? 1 : -1))
    return isInside
  }
}
