import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Module, StageContext } from 'htmledit/module'
import { escapeText, stage } from 'htmledit/tree'
import { placeOf, replaceCode } from './marks.ts'
import { FOLDER, isLoaded, loadInHead } from './own-files.ts'

// A classic script, so that it also runs from a disk. A diagram that cannot be drawn keeps its source.
const SCRIPT = `{
  const root = document.documentElement
  const system = matchMedia('(prefers-color-scheme: dark)')
  const sources = new Map([...document.querySelectorAll('pre.mermaid')].map((pre) => [pre, pre.textContent]))
  let shown, count = 0, queue = Promise.resolve()
  const draw = async () => {
    const chosen = root.dataset.theme
    const theme = chosen === 'dark' || (chosen !== 'light' && system.matches) ? 'dark' : 'default'
    if (theme === shown) return
    shown = theme
    mermaid.initialize({ startOnLoad: false, suppressErrorRendering: true, theme })
    for (const [pre, source] of sources) {
      try {
        const { svg, bindFunctions } = await mermaid.render('diagram-' + ++count, source)
        pre.innerHTML = svg
        bindFunctions?.(pre)
      } catch (fault) {
        console.error(fault)
      }
    }
  }
  const redraw = () => { queue = queue.then(draw) }
  const library = document.createElement('script')
  library.src = new URL('mermaid.min.js', document.currentScript.src)
  library.onload = () => {
    mermaid.startOnLoad = false
    redraw()
    system.addEventListener('change', redraw)
    new MutationObserver(redraw).observe(root, { attributeFilter: ['data-theme'] })
  }
  document.head.append(library)
}
`

/** Has `mermaid` blocks drawn in the browser, by the project's own copy of that package. */
export const diagrams: Module = {
  name: 'htmledit:diagrams',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) => {
      const wanted = context.config.markdown?.diagrams
      if (!wanted) return
      let isFound: boolean | undefined
      tree.children = replaceCode(tree.children, 'mermaid', ({ code, text, isBlock }) => {
        if (!isBlock || code.origin.dialect?.diagrams !== true) return undefined
        isFound ??= packageFolder(context) !== undefined
        if (isFound) return `<pre class="mermaid">${escapeText(text)}</pre>`
        if (wanted !== 'auto')
          context.warn('Diagrams are shown as code, since the project does not have the package mermaid.', {
            code: 'missing-package',
            fix: 'Run `npm install --save-dev mermaid`.',
            at: placeOf(code),
            once: true,
          })
        return undefined
      })
      if (isFound)
        loadInHead(tree.children, 'diagrams.js', (url) => `<script defer src="${url}"></script>`, context)
    }),
  ],
  async finish(build) {
    const folder = build.config.markdown?.diagrams && packageFolder(build)
    if (!folder || !(await isLoaded(build))) return
    build.emit(`${FOLDER}diagrams.js`, SCRIPT)
    build.emit(`${FOLDER}mermaid.min.js`, readFileSync(join(folder, 'dist/mermaid.min.js')))
  },
}

/** Each place is tried by `read`, so a page is rendered again when the package comes or goes. */
function packageFolder({ config, read }: Pick<StageContext, 'config' | 'read'>): string | undefined {
  for (let folder = config.root; ; folder = dirname(folder)) {
    const candidate = join(folder, 'node_modules/mermaid')
    try {
      read(join(candidate, 'package.json'))
      return candidate
    } catch {
      if (dirname(folder) === folder) return undefined
    }
  }
}
