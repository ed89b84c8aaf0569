import { defineModule, type Tree } from 'htmledit'
import type { Plugin } from 'unified'

/** Keeps each page's HTML, so that `finish` also has it for pages that come from the cache. */
const keepHtml: Plugin<[], Tree> = () => (tree, file) => {
  file.data.htmledit?.keep(tree.children.map(({ value }) => value).join(''))
}

/** Site search with Pagefind: `&search;` is the box, and the index is emitted at pagefind/. */
export default defineModule({
  name: 'search',
  version: '1.0.0',
  pure: true,
  entities: { search: { file: './box.html' } },
  stages: [keepHtml],

  async finish({ pages, kept, emit, read, resolve }) {
    const pagefind = await import('pagefind')
    try {
      const { index, errors } = await pagefind.createIndex()
      if (!index) throw new Error(errors.join(' '))
      for (const page of pages) {
        const content = await kept<string>(page)
        if (content) errors.push(...(await index.addHTMLFile({ url: page.url, content })).errors)
      }
      const { files, errors: more } = await index.getFiles()
      if (errors.length + more.length > 0) throw new Error([...errors, ...more].join(' '))
      // The box is our own, so Pagefind's ready-made interfaces are left out.
      for (const { path, content } of files)
        if (!/-ui\.|highlight/.test(path)) emit(`pagefind/${path}`, content)
      emit('pagefind/box.js', read(resolve('./box.js')))
    } finally {
      await pagefind.close()
    }
  },
})
