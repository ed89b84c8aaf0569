import fc from 'fast-check'

export const PHP = '<?php if ($a > "b") ?>'
export const PHP_VALUE = '<?= $a["b"] ?>'

const oneOf = (list, separator = '|') => fc.constantFrom(...list.split(separator))
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''))

const attributes = joined(
  oneOf(
    `| id=a| CLASS='b  c'| title="&quot;&#x41;"| hidden|\r\n  lang = "en"| id="d"| data-x=| type=hidden|/| title="${PHP_VALUE}"| viewbox="0 1"| color=red| tabindex=01| rel="a"rev='b'| ${PHP_VALUE}| xlink:title=e`,
  ),
  2,
)
const text = oneOf(`a|b c| |\n|\r\n|\n\nd|&amp;|&#233;|&copy|&|amp;|1 < 2|>|${PHP}`)
const NAMES =
  'p div span b I a li ul dd pre table tbody tr td caption colgroup select option optgroup template button form svg math mi foreignObject g nobr font'
const name = oneOf(NAMES, ' ')
const odd = oneOf(
  [
    '<!-- a -->|<!--[if IE]><p>a<![endif]-->|<![if !IE]>|<!-->|<![CDATA[a<b]]>|<!doctype html>|</>',
    '<br>|<BR/>|</br>|<hr>|<input type=hidden>|<col>|<image alt=a>|<path d="M0"/>|<meta name=a>',
    '<script>a<b&amp;</script>|<style>\r\na>b{}</style>|<textarea>\n\n<b>&lt;</textarea>|<xmp><i></xmp>',
    '<title>a&amp;</title>|<noscript><b>a</b></noscript>|<pre>\r\na</pre>|<iframe><p></iframe>',
    '<body class=late>|<html lang=fr>|</body>|</html>|<head>|<frameset>|<svg><title>a</title>|<math><title><style>&lt;b></style></title>|<math><annotation-xml encoding="text/html">',
  ].join('|'),
)

const { tidy } = fc.letrec((tie) => ({
  tidy: joined(fc.oneof({ maxDepth: 3 }, text, tie('element'), tie('element')), 3),
  element: fc
    .tuple(
      oneOf(
        [
          '<div@>#</div>|<P@>#</P >|<b@>#</b>|<a@>#</a>|<pre@>\n#</pre>|<ul>\n<li@>#<li>b</ul>|<p@>#',
          '<table@><tr><td>#<td>b</table>|<table>\n<tbody><tr@><td>#</td></tr></tbody></table>',
          '<template@>#</template>|<select><option@>#<option>b</select>|<br@>#<!-- a -->',
          '<svg@><g/><foreignObject>#</foreignObject><style>a&gt;b</style></svg>|<math><mi@>#</mi></math>',
        ].join('|'),
      ),
      attributes,
      tie('tidy'),
    )
    .map(([form, own, inside]) => form.replace(/[@#]/g, (mark) => (mark === '@' ? own : inside))),
}))
const startTag = fc.tuple(name, attributes).map(([tag, own]) => `<${tag}${own}>`)
const endTag = name.map((tag) => `</${tag}>`)
const messy = joined(fc.oneof(text, text, startTag, startTag, startTag, endTag, odd, tidy), 10)

export const fragments = fc.oneof(tidy, messy, messy).map((html) => `<hr>${html}`)
export const documents = fc
  .tuple(
    oneOf(
      `<!DOCTYPE html>\n|<!doctype html>|<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2//EN">\r\n|${PHP}\n<!doctype html>|`,
    ),
    oneOf(
      `<html>\n<head>\n<title>a</title>\n</head>\n<body>\n|<title>a</title>|<HTML lang=en><head>${PHP}</head><BODY id=b>|<html>`,
    ),
    fc.oneof(tidy, messy),
    oneOf(
      '|\n</body>\n</html>\n|</body></html>|</body>a</html>\n<!-- b -->\n|</html>\r\n<p>a|<!-- a|<b id="',
    ),
  )
  .map((parts) => parts.join(''))

export const childrenOf = (node) => (node.content ?? node).children ?? []
const placesIn = (parent) =>
  childrenOf(parent).flatMap((node, index) => [{ node, index, list: childrenOf(parent) }, ...placesIn(node)])
const pick = (list, number) => list[number % list.length]
const TAGS = 'div p span b a li td tr pre table svg option'.split(' ')
const TEXTS = ['x', '', ' ', '\ny', '<i>&amp;', 'lt;']
const KEYS = ['id', 'className', 'title', 'hidden', 'type', 'dataNew']
const element = (number, children) => ({
  type: 'element',
  tagName: pick(TAGS, number),
  properties: {},
  children,
})
const fresh = (number) =>
  pick(
    [
      { type: 'text', value: pick(TEXTS, number >> 2) },
      { type: 'comment', value: 'new' },
      element(number >> 2, []),
      element(number >> 2, [{ type: 'text', value: pick(TEXTS, number >> 5) }]),
    ],
    number,
  )
const holdsElements = ({ type, tagName }) =>
  type === 'element' && !/^(?:br|hr|input|col|img|meta|script|style|textarea|xmp|title|iframe)$/.test(tagName)

function insert(tree, node, number) {
  const parents = [
    tree,
    ...placesIn(tree)
      .map((place) => place.node)
      .filter(holdsElements),
  ]
  const list = childrenOf(pick(parents, number))
  list.splice((number >> 4) % (list.length + 1), 0, node)
}

const anyElement = ({ type }) => type === 'element'
const anyContent = ({ type }) => type !== 'doctype'
/** Each kind of edit: the nodes that it applies to, and what it does to one. */
const EDITS = {
  set: [anyElement, ({ node }, n) => (node.properties[pick(KEYS, n)] = pick(['v', `"'&`, '', true], n >> 3))],
  unset: [anyElement, ({ node }, n) => delete node.properties[pick(Object.keys(node.properties), n)]],
  rename: [(node) => holdsElements(node) && !node.content, ({ node }, n) => (node.tagName = pick(TAGS, n))],
  insert: [anyContent, (_, n, tree) => insert(tree, fresh(n), n >> 3)],
  remove: [() => true, ({ list, index }) => list.splice(index, 1)],
  move: [anyContent, ({ list, index }, n, tree) => insert(tree, list.splice(index, 1)[0], n)],
  wrap: [anyContent, ({ node, list, index }, n) => (list[index] = element(n, [node]))],
  unwrap: [anyElement, ({ node, list, index }) => list.splice(index, 1, ...childrenOf(node))],
  retext: [
    ({ type, value }) => type === 'text' && value !== PHP,
    ({ node }, n) => (node.value = pick(TEXTS, n)),
  ],
  clone: [anyContent, ({ node }, n, tree) => insert(tree, structuredClone(node), n)],
}

export const edits = fc.record({
  steps: fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(999), fc.nat(9999)), {
    minLength: 1,
    maxLength: 3,
  }),
  returns: oneOf('same|same|copy|rebuilt'),
})

/** A tree that says nothing of where its nodes came from, but for PHP, which is known only by that. */
const rebuilt = (tree) =>
  JSON.parse(JSON.stringify(tree), function (key, value) {
    return key === 'position' && this.value !== PHP ? undefined : value
  })

export function edited(tree, { steps, returns }) {
  for (const [kind, target, number] of steps) {
    const [applies, edit] = EDITS[kind]
    const places = placesIn(tree).filter(({ node }) => applies(node))
    if (places.length > 0) edit(pick(places, target), number, tree)
  }
  return returns === 'same' ? tree : returns === 'copy' ? structuredClone(tree) : rebuilt(tree)
}
