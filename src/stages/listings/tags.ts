import { flagOf, type GeneratedPage, listOf, type Module, tagSlug } from 'htmledit/module'
import { escapeText } from 'htmledit/tree'
import { encodePath } from 'htmledit/url'

export const tags: Module = {
  name: 'htmledit:tags',
  version: '1.0.0',
  pure: true,

  generate(build) {
    const tagTemplate = build.template('tag')
    if (!tagTemplate) return []
    const { pages, files } = build
    const { paginate } = tagTemplate.data
    const made = new Map<string, GeneratedPage>()
    for (const { data } of pages) {
      for (const tag of flagOf(data.listed) === false ? [] : listOf(data.tags)) {
        const path = `tags/${tagSlug(tag)}/index.html`
        // A page that the site already has for a tag wins.
        if (made.has(path) || files.has(path)) continue
        made.set(path, {
          path,
          value: '&tag;',
          data: {
            title: tag,
            ...tagTemplate.data,
            tag,
            listed: false,
            paginate: paginate && { from: '', ...paginate, tag },
          },
        })
      }
    }
    return [...made.values()]
  },

  entities: {
    async tags({ lookUp, urlOf }) {
      // In a listing's template, these are the item's.
      const names = listOf(await lookUp((await lookUp('item.url')) ? 'item.tags' : 'page.tags'))
      const items = names.map((tag) => {
        const folder = `tags/${tagSlug(tag)}/`
        const label = escapeText(tag)
        return `<li>${urlOf(`${folder}index.html`) ? `<a href="/${encodePath(folder)}" rel="tag">${label}</a>` : label}</li>\n`
      })
      return { html: items.length > 0 ? `<ul class="tags">\n${items.join('')}</ul>` : '' }
    },
  },
}
