import type { Root } from 'hast'
import type { Plugin } from 'unified'
import { NO_ORIGIN } from '../markup/origin.ts'
import { NO_ATTRIBUTES, StartTag } from '../markup/start-tag.ts'
import { parse } from '../markup/tokenize.ts'
import { endTag, type Node, rawNode, verbatimNode } from '../markup/tree.ts'
import { mergeKeywords } from '../stages/content/keywords.ts'
import { checkOptions } from './check-options.ts'
import { matterOf } from './file.ts'
import { attributesOf, hastOf, isRaw, NOT_TEXT, type TreeNode, tagNameOf } from './syntax-tree.ts'

export interface KeywordsOptions {
  /** Keywords for every page: a list, or a string with commas. */
  keywords?: string | string[]
  /** `http-equiv` writes the classic form. Default: `name`. */
  attribute?: 'name' | 'http-equiv'
}

/** The node of the tree that a light node stands for. */
interface Owner {
  node: TreeNode
  parent: TreeNode
}

/** Merges front matter's keywords, the page's own META and the given ones into one META in the head. */
export const rehypeKeywords: Plugin<[(KeywordsOptions | null | undefined)?], Root> = (options) => {
  const { keywords: site, attribute } = options ?? {}
  checkOptions('rehypeKeywords', options ?? {}, ['keywords', 'attribute'], { keywords: { site, attribute } })

  // The stage works on a light copy, and what it changes there is done to the tree.
  return (tree, file) => {
    const owners = new Map<Node, Owner>()
    flatten(tree, owners)
    const merged = mergeKeywords([...owners.keys()], matterOf(file).keywords, { site, attribute })
    const kept = new Set(merged)
    for (const { node } of owners.values()) if (isRaw(node)) node.value = ''
    for (const [index, light] of merged.entries()) {
      const previous = owners.get(merged[index - 1] as Node)
      const { node } = owners.get(light) ?? previous ?? {}
      if (node && isRaw(node)) node.value += light.value
      else if (!owners.has(light)) insert(hastOf(light.value), tree, previous)
      else if (node && light.type === 'startTag' && light.name === 'meta') setContent(node, light)
    }
    for (const [light, { node, parent }] of owners)
      if (!kept.has(light) && !isRaw(node)) parent.children = parent.children?.filter((each) => each !== node)
  }
}

function flatten(parent: TreeNode, owners: Map<Node, Owner>): void {
  for (const node of parent.children ?? []) {
    const add = (light: Node) => owners.set(light, { node, parent })
    const name = tagNameOf(node)
    if (isRaw(node)) for (const light of parse(node.value ?? '')) add(light)
    else if (node.type === 'text') add(rawNode(node.value ?? '', NO_ORIGIN))
    else if (node.type === 'doctype') add(verbatimNode('<!doctype html>', NO_ORIGIN))
    else if (name) add(startTagOf(node, name))
    if (!name || !NOT_TEXT.includes(name)) flatten(node, owners)
    if (name && name !== 'meta') add(endTag(`</${name}>`, NO_ORIGIN, name))
  }
}

function startTagOf(node: TreeNode, name: string): StartTag {
  const tag = new StartTag(`<${name}>`, { origin: NO_ORIGIN, offset: -1 }, name, NO_ATTRIBUTES)
  const attributes = name === 'meta' ? attributesOf(node) : []
  // In JSX, the content may be an expression, whose keywords are not known here.
  if (node.properties || attributes.some(({ name }) => name === 'content' || name === 'charset'))
    for (const attribute of attributes) tag.set(attribute.name, attribute.value)
  return tag
}

function setContent(meta: TreeNode, tag: StartTag): void {
  const content = tag.get('content')
  if (content === undefined) return
  const attribute = attributesOf(meta).find(({ name }) => name === 'content')
  if (attribute) attribute.set(content)
  else if (meta.properties) meta.properties.content = content
}

function insert(added: TreeNode[], root: TreeNode, previous: Owner | undefined): void {
  const { node, parent } = previous ?? { node: root }
  if (!parent || /^(?:html|head)$/.test(tagNameOf(node) ?? '')) node.children?.unshift(...added)
  else parent.children?.splice(parent.children.indexOf(node) + 1, 0, ...added)
}
