import { runBoxes } from './box.ts'

const STYLE = `@layer htmledit-search{
.search{position:relative}
.search:not([hidden]){display:block}
.search p{margin:0}
.search input{box-sizing:border-box;width:100%;padding:.4em .7em;font:inherit}
.search-results{position:absolute;z-index:9;top:100%;inset-inline:0;border:1px solid #8888;border-radius:6px;background:Canvas;color:CanvasText}
.search-results p,.search-results a{display:block;margin:0;padding:.4em .7em;color:inherit;text-decoration:none}
.search-results div{max-height:60vh;overflow:auto}
.search-results strong{display:block}
.search-results a:hover,.search-results [aria-selected=true]{background:#8883}
.search-results [aria-selected=true]{outline:2px solid;outline-offset:-2px}
}`

/** The box's script. `import` stands outside the function, where no bundler rewrites it. */
export function boxScript(): string {
  const code = String(runBoxes).replace(/^\s*\/\/.*|^\s+/gm, '')
  return `(${code})(${JSON.stringify(STYLE.replaceAll('\n', ''))},url=>import(url))\n`
}
