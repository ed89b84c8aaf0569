import { applyEdits, type Edit } from '../../text/edits.ts'

type Rewrite = (url: string) => string

// In a style attribute, a quote may be spelled as a reference.
const DOUBLE = '"|&quot;|&#0*34;|&#x0*22;'
const SINGLE = "'|&apos;|&#0*39;|&#x0*27;"
const stringIn = (quote: string) => `(?:${quote})(?:\\\\[^]|(?!${quote})[^\\\\\\n])*(?:${quote})`
const TOKEN = new RegExp(
  [
    '/\\*[^]*?(?:\\*/|$)',
    '@namespace[^;]*',
    `(?<string>${stringIn(DOUBLE)}|${stringIn(SINGLE)})`,
    `(?<![\\w-])(?<opening>url\\(\\s*)(?!\\s|${DOUBLE}|${SINGLE})(?<bare>(?:\\\\.|[^\\s)\\\\])+)\\s*\\)`,
    '@import\\b',
    '(?<![\\w-])[\\w-]*\\(',
    '[);{}]',
  ].join('|'),
  'gi',
)
const QUOTES = new RegExp(`^(${DOUBLE}|${SINGLE})([^]*)(${DOUBLE}|${SINGLE})$`, 'i')
const TAKES_URL = /^(?:url|src|(?:-webkit-)?image-set)\($/i
const MAY_HAVE_URL = /url\(|@import|image-set\(|src\(/i
// A pattern would run out of stack on a picture of several megabytes.
const DATA_URL = /(?<=url\(\s*["']?data:[^,]{0,100},)[\w+/=]{1000,}/gi

/** CSS with each URL rewritten. Comments, and strings that are only text, are left alone. */
export function rewriteCssUrls(css: string, rewrite: Rewrite): string {
  if (!MAY_HAVE_URL.test(css)) return css
  const searched = css.replace(DATA_URL, (payload) => `/*${' '.repeat(payload.length - 4)}*/`)
  const open: string[] = []
  const edits: Edit[] = []
  const add = (start: number, url: string) => {
    const text = /^data:/i.test(url) ? url : rewrite(url)
    if (text !== url) edits.push({ start, end: start + url.length, text })
  }
  let isImport = false
  for (const { 0: token, index, groups = {} } of searched.matchAll(TOKEN)) {
    if (groups.bare) add(index + (groups.opening?.length ?? 0), groups.bare)
    else if (groups.string && (isImport || TAKES_URL.test(open.at(-1) ?? ''))) {
      const [, quote = '', url = ''] = QUOTES.exec(token) ?? []
      add(index + quote.length, url)
    } else if (token.endsWith('(')) open.push(token)
    else if (token === ')') open.pop()
    else if (token.length === 1) open.length = 0
    if (!token.startsWith('/*')) isImport = /^@import$/i.test(token)
  }
  return applyEdits(css, edits)
}
