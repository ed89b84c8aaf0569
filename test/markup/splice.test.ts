import { fromHtml } from 'hast-util-from-html'
import rehypeExternalLinks from 'rehype-external-links'
import { describe, expect, test } from 'vitest'
import { renderOne, said } from '../site.ts'

const all = (node) => [node, ...((node.content ?? node).children ?? []).flatMap(all)]
const text = (value) => ({ type: 'text', value })
const element = (tagName, ...children) => ({ type: 'element', tagName, properties: {}, children })

/** A plugin that calls `change` with each element of that name, and its siblings. */
const each = (name, change) => () => (tree) => {
  for (const parent of all(tree)) {
    const siblings = (parent.content ?? parent).children ?? []
    for (const node of siblings.filter(({ tagName }) => tagName === name)) change(node, siblings)
  }
}
const set = (name, properties) => each(name, (node) => Object.assign(node.properties, properties))
const wrap = (name, wrapper) =>
  each(name, (node, siblings) => siblings.splice(siblings.indexOf(node), 1, element(wrapper, node)))
const addRule = each('main', (node) => node.children.push(element('hr')))
const minify = { plugins: [() => () => {}], settings: { preferUnquoted: true } }

describe.each([
  ['rehype: [...]', (plugins) => plugins],
  ['rehype: { content: [...] }', (content) => ({ content })],
])('under %s', (_, listed) => {
  const [top, bottom] = ['<!DOCTYPE html>\n<HTML><head><title>A</title></head><BODY>', '</BODY></HTML>']
  async function run(body, ...plugins) {
    const site = await renderOne('a.html', top + body + bottom, { rehype: listed(plugins) })
    return { ...site, body: /<body>(.*)<\/body>/is.exec(site.html)[1] }
  }

  test.each([
    [
      'a changed attribute changes only that',
      `<IMG  SRC = a.gif\r\n ALT='&#65;' Width=010 />`,
      set('img', { alt: "B's" }),
      `<IMG  SRC = a.gif\r\n ALT='B&#x27;s' Width=010 />`,
    ],
    [
      'attributes come and go beside cramped, empty and repeated ones',
      '<p id="a"title="b" lang=en lang=fr dir=>',
      set('p', { id: 'c', dir: undefined, hidden: true }),
      '<p hidden id="c"title="b" lang=en lang=fr>',
    ],
    [
      'a removed attribute does not come back by its repeat',
      '<p onclick=a() onclick=b()>',
      set('p', { onClick: undefined }),
      '<p>',
    ],
    [
      'a renamed element keeps its attributes and its content',
      "<CENTER ID='a'>&eacute;</CENTER>",
      each('center', (node) => Object.assign(node, { tagName: 'div' })),
      "<div ID='a'>&eacute;</div>",
    ],
    [
      'a wrapped table keeps its spelling',
      '<TABLE BORDER=1><TR><TD>&#65;<TD>b</TABLE>',
      wrap('table', 'figure'),
      '<figure><TABLE BORDER=1><TR><TD>&#65;<TD>b</TABLE></figure>',
    ],
    [
      'moved nodes keep their spelling',
      "<DIV><B CLASS='a'>&#65;</B>&nbsp;<I>b</I></DIV>",
      each('div', (node) => node.children.reverse()),
      "<DIV><I>b</I>&nbsp;<B CLASS='a'>&#65;</B></DIV>",
    ],
    [
      'attributes in a new order cost nothing',
      '<MAIN ID=a><P>&#65;</P></MAIN>',
      each('main', (node) => {
        node.properties = { lang: 'en', ...node.properties }
        node.children.push(element('hr'))
      }),
      '<MAIN ID=a lang="en"><P>&#65;</P><hr></MAIN>',
    ],
    [
      'a plugin may return a copy of the tree',
      '<TABLE><TR><TD><A HREF=b>&#65;</A></TABLE>',
      () => (tree) => {
        const copy = structuredClone(tree)
        set('a', { rel: ['me'] })()(copy)
        return copy
      },
      '<TABLE><TR><TD><A HREF=b rel="me">&#65;</A></TABLE>',
    ],
    [
      'PHP stays in and between attributes',
      '<a <?php if ($a): ?>class="b"<?php endif ?> href="<?= $u["x"] ?>" <?php endif ?>>a</a>',
      set('a', { id: 'c' }),
      '<a <?php if ($a): ?>class="b"<?php endif ?> href="<?= $u["x"] ?>" <?php endif ?> id="c">a</a>',
    ],
    [
      'PHP stays between the rows of a table',
      '<table><?php foreach ($a as $b => $c): ?><tr><td><?= "<b>" ?></tr><?php endforeach ?></table>',
      wrap('table', 'div'),
      '<div><table><?php foreach ($a as $b => $c): ?><tr><td><?= "<b>" ?></tr><?php endforeach ?></table></div>',
    ],
    [
      'conditional comments stay',
      '<main><!--[if IE]><p>a<![endif]--><![if !IE]>b<![endif]></main>',
      addRule,
      '<main><!--[if IE]><p>a<![endif]--><![if !IE]>b<![endif]><hr></main>',
    ],
    [
      "a template's content is spliced too",
      '<template><TR><TD>&#65;<TD><IMG SRC=a></template>',
      set('img', { alt: '' }),
      '<template><TR><TD>&#65;<TD><IMG SRC=a alt=""></template>',
    ],
    [
      'what a parser skips in a select stays',
      '<select><button><selectedcontent></selectedcontent></button><option><img src=a>b</select>',
      set('option', { value: 'c' }),
      '<select><button><selectedcontent></selectedcontent></button><option value="c"><img src=a>b</select>',
    ],
    [
      'a wrapper around misnested tags closes them',
      '<P>&#65;</P><B>1<I>2</B></I>3',
      wrap('b', 'div'),
      '<P>&#65;</P><div><B>1<I>2</i></B></div></I>3',
    ],
    [
      'an element does not close itself when its last attribute goes',
      '<svg/ id=a><g/></svg>',
      set('svg', { id: undefined }),
      '<svg/ ><g/></svg>',
    ],
    [
      'a change among misnested tags leaves the rest of the page alone',
      '<P>&#65;<div><b>1<i>2</b>3</i></div><P>&#66;',
      each('b', (node) => node.children.push(text('!'))),
      '<P>&#65;<div><b>1<i>2</i>!</b><i>3</i></div><P>&#66;',
    ],
  ])('%s', async (_, before, plugin, after) => {
    const site = await run(before, plugin)
    expect([site.body, site.codes]).toEqual([after, []])
  })

  test('a skipped tag that is lost is named, at its line', async () => {
    const unwrapped = each('select', (node) => Object.assign(node, { tagName: 'datalist' }))
    const site = await run('<div><select>\n<img src=a><option>b < c<input></div>', unwrapped)
    expect(site.body).not.toContain('<img')
    expect(said(site)).toEqual(['warning lost-markup site/a.html:3'])
    expect(site.messages[0].message).toContain('<img>')
  })

  test('a skipped tag within an element that a plugin removes is no loss', async () => {
    const remove = each('select', (node, siblings) => siblings.splice(siblings.indexOf(node), 1))
    const site = await run('a<select><img src=a></select>', remove)
    expect([site.body, site.codes]).toEqual(['a', []])
  })

  test('a change to PHP is ignored', async () => {
    const shout = each('p', ({ children }) => {
      for (const child of children) child.value = child.value.toUpperCase()
    })
    expect((await run('<p>a <?= $b ?></p>', shout)).body).toBe('<p>A <?= $b ?></p>')
  })

  test('PHP that a plugin cuts up gets a warning', async () => {
    const words = each('p', (node) => {
      node.children = node.children[0].value.split(' ').map((word) => element('span', text(word)))
    })
    expect(said(await run('<p><?php echo 1 ?></p>', words))).toEqual(['warning lost-markup site/a.html:2'])
  })

  test('a formatter gets its white space', async () => {
    const indent = each('ul', (node) => {
      const items = node.children.filter(({ tagName }) => tagName)
      node.children = [...items.flatMap((item) => [text('\n  '), item]), text('\n')]
    })
    expect((await run('<ul> <li>a<li>b</ul>', indent)).body).toBe('<ul>\n  <li>a</li>\n  <li>b</li>\n</ul>')
  })

  test("a minifier's settings respell everything but PHP", async () => {
    const php = '<?php if ($a): ?> hidden <?php endif ?> <?php if ($b): ?> inert <?php endif ?>'
    const { body } = await run(`<P CLASS="a" ${php}>&#65;<?= 1 ?>`, minify)
    expect(body).toBe(`<p class=a ${php}>A<?= 1 ?></p>`)
  })

  test('a sanitiser lets nothing pass that it did not see', async () => {
    function rehypeSanitize() {
      return (tree) => {
        for (const node of all(tree)) node.children &&= node.children.filter(({ type }) => type !== 'comment')
      }
    }
    const unseen = '<select><img src=a onerror=b()></select><p id=a id=b><?php c() ?></p onclick=d()>'
    expect((await run(unseen, rehypeSanitize)).body).toBe('<select></select><p id="a"></p>')
    for (const around of ['<math><title>', '<svg><mi>', '<math><mi><mglyph>']) {
      const { html } = await run(`${around}<style>&lt;img src=a&gt;</style></title>`, rehypeSanitize)
      expect(all(fromHtml(html)).map(({ tagName }) => tagName)).not.toContain('img')
    }
  })

  test('an old doctype stays, with PHP before it and in the head', async () => {
    const page = (link) => `<?php session_start() ?>\r
<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2//EN">\r
<HEAD><?php include "head.php" ?><TITLE><?= $a->b ?></TITLE></HEAD>\r
<BODY><P>${link}a</A></BODY>\r
after\r\n`
    const rehype = listed([rehypeExternalLinks])
    const { html } = await renderOne('a.html', page('<A HREF=https://a.test/>'), { rehype })
    expect(html).toBe(page('<A HREF=https://a.test/ rel="nofollow">'))
  })
})

test('an old doctype outlasts a minifier, so that the page keeps its quirks', async () => {
  const doctype = '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2//EN">'
  const { html } = await renderOne('a.html', `${doctype}<TITLE>a</TITLE>`, { rehype: [minify] })
  expect(html).toBe(`${doctype}<html><head><title>a</title></head><body></body></html>`)
})

test('a script added to the body leaves the text before it as it was typed', async () => {
  const rehype = [each('body', (node) => node.children.push(element('script')))]
  const { html } = await renderOne('a.html', '<HTML><BODY>&copy; Acme\r\n</BODY></HTML>\r\n', { rehype })
  expect(html).toBe('<HTML><BODY>&copy; Acme\r\n\r\n<script></script></BODY></HTML>')
})
