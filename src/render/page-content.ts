import { isXmlOutput } from '../entities/landing/syntaxes.ts'
import { declaredEncoding, declareUtf8, declareUtf8InXml, mayDeclareLegacy } from '../markup/charset.ts'
import { type Node, serialize } from '../markup/tree.ts'
import type { Subject } from '../project/run-step.ts'
import type { SourceFile } from '../source/read-source.ts'
import { withoutNonXml } from '../text/escape.ts'

export interface PageSource {
  output: string
  read: SourceFile | undefined
  /** What stood in for the file. */
  text: string | undefined
  /** Whether the page was a whole document before any layout. */
  isOwnDocument: boolean
  asText: boolean | undefined
}

const NOT_ASCII = /[\u0080-\uFFFF]/

/** What is written for a page: its source's bytes if they will do, or else text that is declared as UTF-8. */
export function contentOf(nodes: Node[], subject: Subject, source: PageSource): string | Buffer {
  const { origin, isHtml } = subject
  const { read } = source
  const text = serialize(nodes)
  if (!isHtml) {
    const declared = declareUtf8InXml(nodes) ? serialize(nodes) : text
    return isXmlOutput(source.output) ? withoutNonXml(declared) : declared
  }
  // Only in HTML has the reader held the declarations against the bytes.
  if (origin.format === 'html' && text === (read?.text ?? source.text) && !read?.needsRecoding)
    return (!source.asText && read?.bytes) || text

  // A document that already gets by as undeclared UTF-8 is its author's to declare.
  const getsBy = () =>
    (!read || (read.encoding === 'utf-8' && read.bom === 0 && !read.needsRecoding)) &&
    source.isOwnDocument &&
    NOT_ASCII.test(origin.text) &&
    !(mayDeclareLegacy(text) && declaredEncoding(text))
  return declareUtf8(nodes, origin, () => NOT_ASCII.test(text) && !getsBy()) ? serialize(nodes) : text
}
