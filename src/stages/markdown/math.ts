import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { Module, StageContext } from 'htmledit/module'
import { escapeText, isStartOf, type Node, stage } from 'htmledit/tree'
import { placeOf, replaceCode, type Source } from './marks.ts'
import { FOLDER, isLoaded, loadInHead } from './own-files.ts'

const require = createRequire(import.meta.url)
const STYLE = 'math.css'
// No browser breaks a formula, so one of more signs than this may be wider than a phone.
const LONG = 24
const SCROLLING =
  '@media(max-width:56rem){math[tabindex]{max-width:100%;overflow:auto hidden;padding-block:.2em}}\n'

const isFormula = (node: Node) => isStartOf(node, 'math') && node.origin.dialect?.math === true

/** Prints formulas as MathML. Temml's small stylesheet makes up for what browsers lack. */
export const math: Module = {
  name: 'htmledit:math',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) => {
      if (!context.config.markdown?.math) return
      // What one formula defines by \gdef holds for the rest of the page.
      const macros = {}
      tree.children = replaceCode(tree.children, 'math', (source) => print(source, macros, context))
      if (tree.children.some(isFormula))
        loadInHead(tree.children, STYLE, (url) => `<link rel="stylesheet" href="${url}">`, context)
    }),
  ],
  async finish(build) {
    if (!build.config.markdown?.math || !(await isLoaded(build))) return
    build.emit(
      FOLDER + STYLE,
      readFileSync(require.resolve('temml/dist/Temml-Local.css'), 'utf8') + SCROLLING,
    )
    build.emit(`${FOLDER}Temml.woff2`, readFileSync(require.resolve('temml/dist/Temml.woff2')))
  },
}

function print(
  { code, text, isBlock }: Source,
  macros: Record<string, string>,
  { warn }: StageContext,
): string | undefined {
  if (code.origin.dialect?.math !== true) return undefined
  const temml: typeof import('temml').default = require('temml')
  const displayMode = isBlock || !!code.get('class')?.includes('math-display')
  try {
    const html = temml.renderToString(text, { displayMode, macros, throwOnError: true })
    // A wide one scrolls.
    return displayMode || html.replace(/<[^>]*>/g, '').length > LONG
      ? html.replace('<math', '<math tabindex="0"')
      : html
  } catch (thrown) {
    const reason = String((thrown as Error).message).replace(
      /^\s*(?:ParseError:\s*)?| at (?:position|end of input)[\s\S]*/g,
      '',
    )
    warn(`This formula cannot be read: ${reason.trim().slice(0, 200)}`, {
      code: 'bad-math',
      fix: 'Correct it, or write \\$ for a dollar sign that starts no formula.',
      at: placeOf(code),
    })
    const source = `<code class="math-error">${escapeText(text)}</code>`
    return isBlock ? `<pre>${source}</pre>` : source
  }
}
