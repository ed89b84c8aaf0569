import { isDeepStrictEqual } from 'node:util'
import type { StartTag } from '../markup/start-tag.ts'
import { tokenize } from '../markup/tokenize.ts'
import { type Node, serialize } from '../markup/tree.ts'
import type { Subject } from '../project/run-step.ts'
import type { Page } from '../source/page.ts'
import { fingerprint } from '../system/fingerprint.ts'
import type { Memory } from './memory.ts'

interface Parsed {
  html: string
  syntax: (StartTag['syntax'] | null)[]
  /** What plugins have left on the file. */
  data: object
}

const isTag = (node: Node): node is StartTag => node.type === 'startTag'
const hasEntities = (node: Node) => node.type === 'entity' || ('entities' in node && !!node.entities)

/** A page's Markdown after its remark plugins, which need not run again while the page is the same. */
export async function rememberedMarkdown(
  memory: Memory,
  page: Page,
  { origin, file }: Subject,
  parse: () => Promise<Node[]>,
): Promise<Node[]> {
  const before = fingerprint(page)
  let nodes: Node[] | undefined
  const known = await memory.recall(`markdown ${before} ${origin.text}`, async () => {
    nodes = await parse()
    const { htmledit: _context, matter, ...data } = file.data
    const isPlain = matter === page.data && fingerprint(page) === before && !nodes.some(hasEntities)
    const syntax = nodes.filter(isTag).map((tag) => tag.syntax ?? null)
    return isPlain ? asJson({ html: serialize(nodes), syntax, data }) : undefined
  })
  if (nodes || !known) return nodes ?? parse()
  const restored = tokenize(known.html, origin)
  for (const [at, tag] of restored.filter(isTag).entries()) tag.syntax = known.syntax[at] ?? undefined
  Object.assign(file.data, known.data)
  return restored
}

/** Undefined if JSON would lose something of what plugins have left. */
function asJson(parsed: Parsed): Parsed | undefined {
  const left = [parsed.data, ...parsed.syntax.flatMap((each) => each?.data ?? [])]
  try {
    return isDeepStrictEqual(JSON.parse(JSON.stringify(left)), left) ? parsed : undefined
  } catch {
    return undefined
  }
}
