import type { StageContext } from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { escapeAttribute, escapeText, isStartOf, startsDocument } from 'htmledit/tree'
import { markdownStyles } from './markdown-styles.ts'

const STYLE = `:root{color-scheme:light dark;--ink:#1f2328;--paper:#fff;--soft:#f4f5f7;--line:#d8dce1;--link:#0b5cc4}
@media (prefers-color-scheme:dark){:root{--ink:#e2e5e9;--paper:#16181c;--soft:#22252b;--line:#3a3f47;--link:#7db4ff}}
body{max-width:44rem;margin:0 auto;padding:2rem 1.25rem 4rem;background:var(--paper);color:var(--ink);font:1.0625rem/1.65 system-ui,sans-serif;overflow-wrap:break-word}
h1,h2,h3,h4{line-height:1.25;margin:1.8em 0 .6em}h1{margin-top:.8em}
a{color:var(--link)}
img,svg,video,iframe{max-width:100%}img,video{height:auto}
code,kbd,pre,samp{font:.9em/1.5 ui-monospace,Menlo,Consolas,monospace}
code{padding:.1em .3em;border-radius:4px;background:var(--soft)}
pre{padding:1rem;border:1px solid var(--line);border-radius:8px;background:var(--soft);overflow-x:auto}pre code{padding:0;background:none;font:inherit}
blockquote{margin-inline:0;padding-inline:1rem;border-inline-start:3px solid var(--line)}
table{display:block;overflow-x:auto;border-collapse:collapse}td,th{padding:.4rem .8rem;border:1px solid var(--line)}
hr{margin:2rem 0;border:0;border-top:1px solid var(--line)}`

const html = (value: string): Node => ({ type: 'raw', value })

/** A readable document around the master header, the content and the master footer. */
export async function defaultLayout(content: Node[], context: StageContext): Promise<Node[]> {
  const { page, applyTemplate, template, lookUp } = context
  const master = async (name: string) => {
    const source = template(name)?.source
    const isInPage = source !== undefined && content.some((node) => node.origin?.file === source)
    return (!isInPage && (await applyTemplate(name))) || []
  }
  const header = await master('header')
  const footer = await master('footer')
  if (startsDocument(header)) return [...header, ...content, ...footer]

  const title = escapeText(page.title)
  const { description } = page.data
  const needsHeading =
    page.data.title != null && ![...header, ...content].some((node) => isStartOf(node, 'h1'))
  const head = [
    '<!doctype html>',
    `<html lang="${escapeAttribute(String(await lookUp('page.lang')))}"${(await lookUp('page.dir')) === 'rtl' ? ' dir="rtl"' : ''}>`,
    '<head>',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${title}</title>`,
    ...(typeof description === 'string'
      ? [`<meta name="description" content="${escapeAttribute(description)}">`]
      : []),
    `<style>\n${STYLE}${markdownStyles([...header, ...content, ...footer])}\n</style>`,
    '</head>',
    '<body>\n',
  ]
  // The page, or its header, may have a main element of its own.
  const hasMain = [...header, ...content].some((node) => isStartOf(node, 'main'))
  return [
    html(head.join('\n')),
    ...header,
    html(`${hasMain ? '' : '<main>\n'}${needsHeading ? `<h1>${title}</h1>\n` : ''}`),
    ...content,
    html(hasMain ? '' : '</main>\n'),
    ...footer,
    html('</body>\n</html>\n'),
  ]
}
