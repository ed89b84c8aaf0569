const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const lines = (count, make) => times(count, make).join('\n\n')
const files = (count, make) => Object.fromEntries(times(count, make))

/** Sites that have `count` of one thing. Ten times as many should take at most ten times as long. */
export const growing = {
  'broken links': (count) => ({
    'site/a.md': lines(count, (index) => `[l](b.md#z${index}) [m](no${index}.md)`),
    'site/b.md': lines(count, (index) => `## h${index}`),
  }),
  'listings, one of them empty': (count) => ({
    'templates/layout.html':
      '&pages(news, limit=5);&pages(blog, limit=5);&page.next.url(default="");&content;',
    ...files(count, (index) => [`site/blog/post-${index}/index.md`, '# P']),
  }),
  'includes of sections': (count) => ({
    'site/a.md': lines(count, (index) => `&include(../parts.md#h${index});`),
    'parts.md': lines(count, (index) => `## h${index}\n\nText`),
  }),
  'included files': (count) => ({
    'site/a.html': lines(count, (index) => `&include(../parts/${index}.html);`),
    ...files(count, (index) => [`parts/${index}.html`, `<a href="no${index}">a</a>`]),
  }),
  'filtered lists and groups': (count) => ({
    'templates/layout.html':
      '&pages(blog, where="item.kind is &page.kind;", limit=5);&item.title;&/pages;&groups(blog, by=kind);&group.count;&/groups;&content;',
    ...files(count, (index) => [`site/blog/${index}.md`, `---\nkind: k${index % 20}\n---\n# P`]),
  }),
  'edits by a rehype plugin': (count) => ({
    'htmledit.config.mjs': `const wrap = (node) => ({ type: 'element', tagName: 'div', properties: {}, children: [node] })
      export default { rehype: { content: [() => (tree) => void (tree.children = tree.children.map(wrap))] } }`,
    'site/a.html': lines(count, () => '<b>1<i>2</b>3</i><P title="<?= $a ?>">a<TD>b</P>'),
  }),
  messages: (count) => ({
    'templates/part.html': '&page.missing;',
    'site/a.md': `---\naliases: [${times(count, (index) => `../${index}`)}]\n---\n${lines(count, (index) => `&nope${index}; &part;`)}`,
  }),
}
