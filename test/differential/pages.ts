// Pages that are both ordinary HTML entries and a site. Whatever has an id is compared.
const page = (head, body = '') =>
  `<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>T</title>\n${head}\n</head>\n<body>\n${body}\n</body>\n</html>\n`
const script = (src) => `<script type="module" src="${src}"></script>`
const sheet = (href, rest = '') => `<link rel="stylesheet" href="${href}"${rest}>`
const out = '<div id="out"></div>'
const svg = (width, padding = 0) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"><g id="part"/><desc>${'x'.repeat(padding)}</desc></svg>`

export const frameworks = {
  'react.html': page(script('/react/main.tsx'), out),
  'react/main.tsx': `import { createRoot } from 'react-dom/client'
import { Counter } from './Counter'
createRoot(document.getElementById('out')!).render(<Counter />)`,
  'react/Counter.tsx': `import { useState } from 'react'
import styles from './counter.module.css'
export function Counter() {
  const [count, setCount] = useState(0)
  return <button id="it" className={styles.it} onClick={() => setCount(count + 1)}>React {count}</button>
}`,
  'react/counter.module.css': '.it { color: rgb(1, 0, 0) }',

  'vue.html': page(script('./vue/main.ts'), out),
  'vue/main.ts': `import { createApp } from 'vue'\nimport App from './App.vue'\ncreateApp(App).mount('#out')`,
  'vue/App.vue': `<script setup lang="ts">import { ref } from 'vue'; const count = ref<number>(0)</script>
<template><button id="it" @click="count++">Vue {{ count }}</button></template>
<style scoped>button { color: rgb(2, 0, 0) }</style>`,

  'deep/svelte.html': page(
    `<script type="module">
import { mount } from 'svelte'
import App from './App.svelte'
mount(App, { target: document.getElementById('out') })
</script>`,
    out,
  ),
  'deep/App.svelte': `<script>let count = $state(0)</script>
<button id="it" onclick={() => count++}>Svelte {count}</button>
<style>button { color: rgb(3, 0, 0) }</style>`,

  'tailwind.html': page(sheet('/tailwind.css'), '<p id="it" class="p-7">Tailwind</p>'),
  'tailwind.css': '@import "tailwindcss" source(none);\n@source ".";',

  'index.html': page(
    sheet('/look.scss') + sheet('/print.scss', ' media="screen and (max-width: 1px)"') + script('/work.ts'),
    '<p id="it"></p>',
  ),
  'look.scss': '@use "vars";\n#it { color: vars.$ink }',
  '_vars.scss': '$ink: rgb(4, 0, 0);',
  'print.scss': '#it { padding-top: 40px }',
  'work.ts': `const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
worker.onmessage = ({ data }) => { document.getElementById('it')!.textContent = data }`,
  'worker.ts': `import { word } from '/lib/word'\npostMessage('Worker ' + word)`,
  'lib/word.ts': `export const word: string = 'ready'`,

  'deep/settings.html': page(
    `${script('/~lib/aliased.ts')}${sheet('/~lib/aliased.css')}
<style>
@import './imported.css';
#it { color: brand; background: url(../big.svg) }
#aliased { background: url(@lib/aliased.svg) }
</style>`,
    `<p id="it">%MODE%</p><p id="aliased"></p><p id="imported"></p>
<p id="attribute" style="background: url('../small.svg')"></p>
<img id="big" src="../big.svg"><img id="small" srcset="/small.svg 1x"><img id="public" src="/public.svg">`,
  ),
  'deep/imported.css': '#imported { background: url(./tile.svg) }',
  'deep/tile.svg': svg(11, 5000),
  'big.svg': svg(12, 5000),
  'small.svg': svg(13),
}

/** In Vite's root either way. */
export const beside = {
  'public/public.svg': svg(14),
  'shared/aliased.ts': `document.getElementById('aliased')!.textContent = 'Alias'`,
  'shared/aliased.css': '#aliased { color: rgb(5, 0, 0) }',
  'shared/aliased.svg': svg(15, 5000),
  'postcss.config.js': `export default { plugins: [{ postcssPlugin: 'brand', Declaration(each) {
  if (each.value === 'brand') each.value = 'rgb(6, 0, 0)'
} }] }`,
}

export const older = {
  'index.html': page(sheet('/style.css') + script('/a.js'), '<p id="it"></p>'),
  'deep/er/two.html': page(
    `${sheet('../../style.css')}<script src="/a.js" type="module"></script>${script('/b.js')}`,
    '<p id="it"></p><p id="second"></p>',
  ),
  'style.css': '#it { color: rgb(7, 0, 0) }',
  'a.js': `document.getElementById('it').textContent = import.meta.env.LEGACY ? 'Legacy' : 'Modern'`,
  'b.js': `import './b.css'\ndocument.getElementById('second').textContent = 'Second'`,
  'b.css': '#second { color: rgb(8, 0, 0) }',
}

export const faulty = {
  'a script that is missing': { 'index.html': page(script('/mian.ts')), 'main.ts': '' },
  'a package that is missing': {
    'index.html': page(`<script type="module">import 'not-installed'</script>`),
  },
  'an error in Sass': { 'index.html': page(sheet('/a.scss')), 'a.scss': 'p { color: $none }' },
  'a style element that imports nothing': { 'index.html': page(`<style>@import 'gone.css';</style>`) },
}
