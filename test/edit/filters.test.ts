import * as text from 'htmledit/text'
import { describe, expect, test } from 'vitest'

const { clean, convert, encode, paragraphs, preprocess, strip, unwrap, wrap } = text
const html = { as: 'html' }
const markdown = { as: 'markdown' }

test('htmledit/text exports one function for each command', () => {
  expect(Object.keys(text).sort().join(' ')).toBe(
    'clean convert encode find paragraphs preprocess replace strip unwrap wrap',
  )
})

describe('preprocess', () => {
  test('takes the four steps of a text page', () => {
    expect(preprocess('Fish & <b>\nfür “Zoë”™\n\nTwo')).toBe(
      '<p>Fish &amp; &lt;b&gt;<br>\nf&uuml;r &quot;Zo&euml;&quot;(tm)</p>\n<p>Two</p>',
    )
  })

  test('undoes them, last first', () => {
    const original = 'Fish & <b>\nfür “Zoë”™\n\nTwo\n'
    expect(preprocess(preprocess(original), { reverse: true })).toBe(original)
  })

  test('can leave out the table', () => {
    expect(preprocess('“a”™', { convert: false })).toBe('<p>“a”™</p>')
  })

  test('keeps entities as entities, and escaped ones as text', () => {
    const original = '&page.title(default="Für <x>"); and \\&date;'
    expect(preprocess(original)).toBe('<p>&page.title(default="Für <x>"); and &amp;date;</p>')
    expect(preprocess(preprocess(original), { reverse: true })).toBe(original)
  })

  test('leaves front matter, and keeps line ends', () => {
    expect(preprocess('---\r\ntitle: "ü"\r\n---\r\nü\r\nb\r\n')).toBe(
      '---\r\ntitle: "ü"\r\n---\r\n<p>&uuml;<br>\r\nb</p>\r\n',
    )
  })
})

describe('convert', () => {
  test('touches only prose', () => {
    const rest = '<code>“c”</code><script>“s”</script><!-- “ -->&x(a="“");'
    expect(convert(`<a title="“t”">“a”</a>${rest}`, html)).toBe(`<a title="“t”">"a"</a>${rest}`)
    expect(convert('“a” `“b”`\n\n    “c”\n', markdown)).toBe('"a" `“b”`\n\n    “c”\n')
  })

  test('escapes what it puts in', () => {
    expect(convert('a ≤ b → ©', { ...html, table: 'alternate' })).toBe('a &lt;= b -&gt; (c)')
    expect(convert('• one\n– two', markdown)).toBe('\\* one\n\\- two')
  })

  test.each([
    ["\"It's 'big',\" she said (tm)", '“It’s ‘big’,” she said ™'],
    ["the '90s... a fine-tuned * office", 'the ’90s… a fine-tuned * office'],
    ['"I think--" but --force, ---- and ....', '“I think—” but --force, ---- and ....'],
  ])('in reverse, %s', (typed, expected) => {
    expect(convert(typed, { reverse: true })).toBe(expected)
  })

  test('curls quotes across tags', () => {
    expect(convert('<p>"<b class="x">Hi</b>"</p><p>&quot;a&quot;</p>', { ...html, reverse: true })).toBe(
      '<p>“<b class="x">Hi</b>”</p><p>“a”</p>',
    )
  })

  test('spares a date when it restores fractions', () => {
    expect(convert('1/2 cup on 1/2/2020 -> (c)', { table: 'alternate', reverse: true })).toBe(
      '½ cup on 1/2/2020 → ©',
    )
  })
})

describe('encode', () => {
  test('gives one reference to each code point, never twice', () => {
    expect(encode(encode('ü ł 😀 &uuml; &'))).toBe('&uuml; &lstrok; &#x1F600; &uuml; &')
  })

  test('goes only where a reference is decoded', () => {
    const rest = '<script>"é"</script><!--é-->&café;'
    expect(encode(`<img alt="é &x(é);">é${rest}`, html)).toBe(`<img alt="&eacute; &x(é);">&eacute;${rest}`)
    expect(encode('**é** `é`', markdown)).toBe('**&eacute;** `é`')
  })

  test('leaves a character whose reference would undo emphasis', () => {
    expect(encode('caf*é*s ü', markdown)).toBe('caf*é*s &uuml;')
  })

  test('does not decode what would become markup', () => {
    expect(encode('&uuml;&#x1F600;&lt;&#60;&amp;&quot;&date;', { reverse: true })).toBe(
      'ü😀&lt;&#60;&amp;&quot;&date;',
    )
    expect(encode('&ast;&eacute;&ast;', { ...markdown, reverse: true })).toBe('&ast;é&ast;')
  })
})

describe('paragraphs', () => {
  test('escapes nothing', () => {
    expect(paragraphs('a & <b>b</b>\nc<br>\nd\n\n\ne\n')).toBe(
      '<p>a & <b>b</b><br>\nc<br>\nd</p>\n<p>e</p>\n',
    )
  })

  test('leaves block elements, comments and lone entities', () => {
    const blocks = '<h1>T</h1>\n\n<pre>a\n\nb</pre>\n<ul>\n<li>x\n\n</ul>\n\n<!-- a\n\nb -->\n'
    expect(paragraphs(`${blocks}\n&toc;\n\n<a\nhref=x>y</a>`)).toBe(`${blocks}&toc;\n<p><a\nhref=x>y</a></p>`)
  })

  test("leaves Markdown's own blocks and code", () => {
    expect(paragraphs('# T\n\na\nb\n\n```\nx\n\ny\n```\n\n`c`\n', markdown)).toBe(
      '# T\n\n<p>a<br>\nb</p>\n\n```\nx\n\ny\n```\n\n`c`\n',
    )
  })
})

describe('unwrap', () => {
  test.each([
    ['paragraphs', 'a\nb\n\nc\nd\n', 'a b\n\nc d\n'],
    ['list items', 'Buy:\n- a\n  b\n2. c\nd', 'Buy:\n- a b\n2. c d'],
    ['a year', 'born in\n1865. Then', 'born in 1865. Then'],
    ['code', 'a\n\n    b\n    c\n\n```\nd\ne\n```', 'a\n\n    b\n    c\n\n```\nd\ne\n```'],
    ['headings and quotes', 'Title\n~~~~~\n> a\n> b\n\nc\nd', 'Title\n~~~~~\n> a b\n\nc d'],
    ['Chinese and Japanese', '日本語\nです。\n中文', '日本語です。中文'],
    ['Korean', '한국어\n문장', '한국어 문장'],
    ['CR', 'a\rb\r\rc\r', 'a b\r\rc\r'],
    ['a lone entity', '&header;\na\n&date; b', '&header;\na &date; b'],
  ])('%s', (_, wrapped, expected) => {
    expect(unwrap(wrapped)).toBe(expected)
  })

  test('keeps hard breaks and tables in Markdown', () => {
    expect(unwrap('> a\n> *b*  \n> c\n\nx|y\n-|-\n', markdown)).toBe('> a *b*  \n> c\n\nx|y\n-|-\n')
  })

  test('keeps the lines of tags, pre and scripts in HTML', () => {
    const rest = '<pre>c\nd</pre>\n<script>// e\nf()</script>\n'
    expect(unwrap(`<p>\n  a\n  <b>b</b>\n</p>\n${rest}`, html)).toBe(`<p>\n  a <b>b</b>\n</p>\n${rest}`)
  })
})

describe('wrap', () => {
  test.each([
    ['aaa bbb ccc\nddd eee', { right: 7 }, 'aaa bbb\nccc ddd\neee'],
    ['aaa bbb ccc\n\nddd', { left: 4, right: 11 }, '    aaa bbb\n    ccc\n\n    ddd'],
    ['see https://example.com/日本語-b now', { right: 8 }, 'see\nhttps://example.com/日本語-b\nnow'],
    ['日本語です。中文', { right: 10 }, '日本語で\nす。中文'],
    ['e\u0301e\u0301 e\u0301e\u0301 😀😀', { right: 6 }, 'e\u0301e\u0301 e\u0301e\u0301\n😀😀'],
    ['- aaa bbb ccc', { right: 9 }, '- aaa bbb\n  ccc'],
    ['aa bbb - cc', { right: 6 }, 'aa\nbbb -\ncc'],
    ['aaa &x(a="b c"); dd', { right: 4 }, 'aaa &x(a="b c");\ndd'],
    ['# aa bb cc\n\n> - aa `b b` cc', { ...markdown, right: 7 }, '# aa bb cc\n\n> - aa\n>   `b b`\n>   cc'],
    ['[note]: see below', { ...markdown, right: 7 }, '[note]: see below'],
    ['  <p>aa <a href="b c">d</a> e</p>', { ...html, right: 9 }, '  <p>aa\n  <a href="b c">d</a>\n  e</p>'],
  ])('%j', (long, options, expected) => {
    expect(wrap(long, options)).toBe(expected)
  })

  test('refuses margins that leave no room, or that would make code of Markdown', () => {
    expect(() => wrap('a', { left: 9, right: 9 })).toThrow('no room')
    expect(() => wrap('a', { ...markdown, left: 4 })).toThrow('--as text')
  })
})

describe('strip', () => {
  test.each([
    [
      '<h1>Fish &amp; <i>chips</i></h1><p>f&uuml;r\n  two<br>\nthree</p>\n',
      'Fish & chips\n\nfür\ntwo\nthree\n',
    ],
    ['a<script>b</script><style>c</style><!-- d --> &date;', 'a &date;'],
    ['<ul>\n<li>a</li>\n<li>b</ul>c', 'a\nb\n\nc'],
    ['<table><tr><td>a</td>\n<td></td><td>c<tr><td><p>d</p><td><p>e</p></table>', 'a\t\tc\n\nd\te'],
    ['a<pre>\n  x  &lt;\n\n y\n</pre>b', 'a\n\n  x  <\n\n y\n\nb'],
  ])('%j', (markup, expected) => {
    expect(strip(markup)).toBe(expected)
  })

  test('takes only the HTML out of Markdown', () => {
    expect(strip('# <b>T</b> &uuml; `<i>` <script>x</script>\n\n<div>*a*</div>\n', markdown)).toBe(
      '# T ü `<i>` \n\n\\*a\\*\n',
    )
  })
})

describe('clean', () => {
  test('drops fonts and styles, and keeps links and real bold', () => {
    expect(
      clean(
        '<P ALIGN=center id=a><FONT face=Arial><B>x</B> <a style="color:red" HREF=\'y\'>&date;</a></FONT></P>',
      ),
    ).toBe("<P id=a><B>x</B> <a HREF='y'>&date;</a></P>")
  })

  test('reads Google Docs', () => {
    const pasted =
      '<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1"><p dir="ltr" style="margin:0">' +
      '<span style="font-weight:400">a </span><span style="font-weight:700;font-style:italic">b</span>' +
      '<a href="https://www.google.com/url?q=https://example.com/&amp;sa=D">c</a></p></b><br class="Apple-interchange-newline">'
    expect(clean(pasted)).toBe('<p>a <strong><em>b</em></strong><a href="https://example.com/">c</a></p>')
  })

  test('reads Word, and its lists', () => {
    const item = (level, bullet, words) =>
      `<p class=MsoListParagraph style='mso-list:l0 level${level} lfo1'><![if !supportLists]><span>${bullet}<span>&nbsp;</span></span><![endif]>${words}<o:p></o:p></p>`
    const pasted =
      '<!--[if gte mso 9]><xml><w:x/></xml><![endif]--><style>p{}</style>' +
      "<p class=MsoNormal><b style='mso-bidi-font-weight:normal'><span lang=EN-US>a</span></b><o:p></o:p></p>" +
      `<p class=MsoNormal><o:p>&nbsp;</o:p></p>${item(1, '1.', 'b')}${item(2, '·', 'c')}${item(1, '2.', 'd')}`
    expect(clean(pasted)).toBe('<p><b>a</b></p><ol><li>b<ul><li>c</li></ul></li><li>d</li></ol>')
  })

  test('leaves drawings, comments and Markdown code', () => {
    const kept = '<svg class="a"><path style="fill:red"/></svg><!-- note --><img src=a width=1>'
    expect(clean(kept)).toBe(kept)
    expect(clean('<font>a</font> `<font>`', markdown)).toBe('a `<font>`')
  })
})

test('lines limits a filter, which still knows what the lines are inside', () => {
  expect(encode('é\n```\né\n```\né\né\n', { ...markdown, lines: [3, 5] })).toBe(
    'é\n```\né\n```\n&eacute;\né\n',
  )
  expect(preprocess('<h1>T</h1>\na & b\n<hr>\n', { ...html, lines: [2, 2] })).toBe(
    '<h1>T</h1>\n<p>a &amp; b</p>\n<hr>\n',
  )
  expect(unwrap('a\nb\nc\nd\n', { ...markdown, lines: [2, 3] })).toBe('a\nb c\nd\n')
})

test('clean never joins text into markup', () => {
  expect(clean('<p><span>&</span>copy; <font><</font>b>x</p>')).toBe('<p>&amp;copy; &lt;b>x</p>')
})
