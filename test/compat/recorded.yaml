# Written by record.mjs, from 744e515.
commands:
  help:
    - run: --version
      status: 0
      isVersion: true
    - run: --help
      status: 0
      atLeast:
        - --help
        - --version
        - -h
        - -v
        - build
        - check
        - clean
        - convert
        - encode
        - entities
        - find
        - help
        - init
        - keywords
        - modules
        - paragraphs
        - preprocess
        - replace
        - serve
        - strip
        - titles
        - unwrap
        - wrap
    - run: help build
      status: 0
      atLeast:
        - --base
        - --config
        - --drafts
        - --encoding
        - --force
        - --help
        - --jobs
        - --json
        - --out
        - --profile
        - --quiet
        - --strict
        - -h
        - source
    - run: replace --help
      status: 0
      atLeast:
        - --config
        - --encoding
        - --help
        - --ignore-accents
        - --ignore-case
        - --lines
        - --mode
        - --regex
        - --source
        - --undo
        - --write
        - -h
        - find
        - paths
        - with
    - run: build --no-such-flag
      status: 2
      stdout: ''
      changed: {}
  init:
    - run: init new
      status: 0
      atLeast:
        - .gitignore
        - htmledit.config.ts
        - site
        - templates
    - run: check --quiet
      status: 0
      stdout: ''
      changed: {}
  build:
    - run: build --strict --json
      status: 0
      pages: 2
      rendered: 2
      written: 2
      messages: []
      changed:
        small/_site/index.html: |
          <!doctype html>
          <html lang="en-US">
          <head>
          <meta charset="utf-8">
          <meta name="viewport" content="width=device-width, initial-scale=1">
          <title>Plain</title>
          <meta name="description" content="The default layout">
          <style>
          :root{color-scheme:light dark;--ink:#1f2328;--paper:#fff;--soft:#f4f5f7;--line:#d8dce1;--link:#0b5cc4}
          @media (prefers-color-scheme:dark){:root{--ink:#e2e5e9;--paper:#16181c;--soft:#22252b;--line:#3a3f47;--link:#7db4ff}}
          body{max-width:44rem;margin:0 auto;padding:2rem 1.25rem 4rem;background:var(--paper);color:var(--ink);font:1.0625rem/1.65 system-ui,sans-serif;overflow-wrap:break-word}
          h1,h2,h3,h4{line-height:1.25;margin:1.8em 0 .6em}h1{margin-top:.8em}
          a{color:var(--link)}
          img,svg,video,iframe{max-width:100%}img,video{height:auto}
          code,kbd,pre,samp{font:.9em/1.5 ui-monospace,Menlo,Consolas,monospace}
          code{padding:.1em .3em;border-radius:4px;background:var(--soft)}
          pre{padding:1rem;border:1px solid var(--line);border-radius:8px;background:var(--soft);overflow-x:auto}pre code{padding:0;background:none;font:inherit}
          blockquote{margin-inline:0;padding-inline:1rem;border-inline-start:3px solid var(--line)}
          table{display:block;overflow-x:auto;border-collapse:collapse}td,th{padding:.4rem .8rem;border:1px solid var(--line)}
          hr{margin:2rem 0;border:0;border-top:1px solid var(--line)}
          </style>
          </head>
          <body>
          <header>Above</header>
          <main>
          <h1 id="plain">Plain</h1>
          <p>Sunday, April 23, 1995, 2:00 PM: <a href="whole.html">“whole”</a></p>
          </main>
          <p>Below</p>
          </body>
          </html>
        small/_site/whole.html:
          latin1: "<!DOCTYPE html>\r\n<META CHARSET=windows-1252><TITLE>für</TITLE><P CLASS=a>Byte for byte\r\n"
    - run: build --json
      status: 0
      pages: 2
      rendered: 0
      written: 0
      messages: []
      changed: {}
    - run: build --json --force --jobs 2
      status: 0
      pages: 2
      rendered: 2
      written: 0
      messages: []
      changed: {}
    - run: build small/flags --config small/other.config.mjs --base /b/ --encoding koi8-r --drafts --out flags --jobs 1 --quiet
      status: 0
      stdout: ''
      changed:
        flags/a/draft.html: |
          <!doctype html><html data-config="yes" data-module="yes"><meta name="keywords" content="soon"><title>Draft</title><p>(c) 1/2 <a href="/b/">Home</a>
        flags/index.html: |
          <!doctype html><html data-config="yes" data-module="yes"><meta charset="utf-8"><title>Flags</title><P>Рыба <a href="/b/">Home</a> <a href="/b/shop/">Not ours</a>
    - run: build small/flags --config small/other.config.mjs --base ./ --encoding koi8-r --out relative
      status: 0
      stdout: ''
      changed:
        relative/index.html: |
          <!doctype html><html data-config="yes" data-module="yes"><meta charset="utf-8"><title>Flags</title><P>Рыба <a href="index.html">Home</a> <a href="shop/">Not ours</a>
    - run: build --profile
      status: 0
      isTimed: true
    - run: check small/flags --config small/other.config.mjs --base /b/ --encoding koi8-r --drafts --jobs 1 --quiet --json
      status: 0
      pages: 2
      rendered: 2
      written: 0
      messages: []
      changed: {}
    - run: check
      status: 0
      stdout: ''
      changed: {}
  modules:
    - run: modules
      status: 0
      atLeast:
        - early
        - greeting
        - htmledit:convert
        - htmledit:drafts
        - htmledit:entities
        - htmledit:feed
        - htmledit:headings
        - htmledit:highlight
        - htmledit:keywords
        - htmledit:layout
        - htmledit:links
        - htmledit:listings
        - htmledit:pagination
        - htmledit:paragraphs
        - htmledit:preprocess
        - htmledit:redirects
        - htmledit:sitemap
        - htmledit:tags
        - htmledit:toc
        - htmledit:urls
        - inline
        - mine
        - prices
        - tour
    - run: modules --json
      status: 0
      fates:
        - early 1.0.0 config lib/early.js loaded
        - greeting 1.0.0 config node_modules/htmledit-greeting/index.js loaded
        - inline 1.0.0 config htmledit.config.ts loaded
        - mine 1.0.0 user home/htmledit/plugins/mine.js loaded
        - prices 1.2.0 project addons/prices/index.mjs loaded
        - prices 1.0.0 project addons/prices/index.mjs superseded
        - tour 2.0.0 project addons/tour.ts loaded
      messages: []
      atLeast:
        - htmledit:listings
        - htmledit:preprocess
        - htmledit:convert
        - htmledit:paragraphs
        - early
        - htmledit:entities
        - htmledit:layout
        - htmledit:headings
        - htmledit:toc
        - htmledit:highlight
        - htmledit:feed
        - htmledit:keywords
        - htmledit.config
        - inline
        - greeting
        - mine
        - prices
        - tour
        - htmledit:urls
        - htmledit:redirects
        - htmledit:sitemap
        - htmledit:links
        - htmledit:tags
        - htmledit:pagination
        - htmledit:drafts
    - run: modules --config small/other.config.mjs
      status: 0
      hasMarker: true
    - run: titles blog/1995-03-01 --flag
      status: 3
      stdout: |
        blog/1995-03-01,--flag 7 addons/own.txt /club/
        Cod
      changed: {}
    - run: hush a b --config small/noisy.config.js
      status: 0
      logged:
        - noisy init of base
        - noisy init of top
        - noisy a,b
        - noisy exit of top
        - noisy exit of base
    - run: check --config small/noisy.config.js --json
      status: 1
      messages:
        - severity: warning
          code: module-message
          file: noisy/index.html
          line: 5
          column: 16
          excerpt: <!doctype html><p>&noise;
          span:
            - 15
            - 18
          message: 'noisy check: kept true 1995-03-01T00:00:00Z'
        - severity: warning
          code: own-code
          fix: Hush.
          file: noisy/index.html
          line: 5
          column: 19
          excerpt: <!doctype html><p>&noise;
          span:
            - 18
            - 25
          message: noisy entity
        - severity: warning
          code: module-message
          file: templates/header.html
          pages: 1
          firstPage: noisy/index.html
          message: noisy file
        - severity: warning
          code: module-message
          message: noisy finish
        - severity: warning
          code: module-message
          message: noisy generate
        - severity: warning
          code: module-message
          file: noisy/index.html
          line: 2
          column: 8
          excerpt: 'title: Noisy'
          span:
            - 7
            - 12
          message: noisy key
        - severity: warning
          code: module-message
          message: noisy prepare
      logged:
        - noisy init of base
        - noisy init of top
        - noisy exit of top
        - noisy exit of base
    - run: build --config small/noisy.config.js --quiet
      status: 0
      stderr: ''
      changed:
        small/_site/index.html: |
          <!doctype html><p>Noise
    - run: build --config small/noisy.config.js --strict
      status: 1
      stdout: ''
      changed: {}
  entities:
    - run: entities
      status: 0
      atLeast:
        - '&content;'
        - '&date;'
        - '&date.abbr;'
        - '&date.iso;'
        - '&date.long;'
        - '&date.short;'
        - '&date.year;'
        - '&each;'
        - '&footer;'
        - '&header;'
        - '&include;'
        - '&page.description;'
        - '&page.lang;'
        - '&page.modified;'
        - '&page.next;'
        - '&page.previous;'
        - '&page.source;'
        - '&page.summary;'
        - '&page.title;'
        - '&page.url;'
        - '&pager;'
        - '&pages;'
        - '&tags;'
        - '&time;'
        - '&time.long;'
        - '&time.short;'
        - '&toc;'
    - run: entities --json --config htmledit.config.ts --encoding koi8-r
      status: 0
      rows:
        - name: copyright
          origin: config
          value: © 1995 Fish & Co
        - name: date.iso
          origin: built-in
          value: '1995-04-23'
        - name: footer
          origin: parts/footer.html
          value: |
            <footer>© 1995 Fish &amp; Co</footer>
        - name: include
          origin: built-in
          value: null
        - name: inline
          origin: inline
          value: object
        - name: page.tags
          origin: front matter
          value: null
  find:
    - run: find cod
      status: 0
      stdout: |
        pages/blog/1995-03-01-cod.md:7:3: # Cod
        pages/blog/1995-03-01-cod.md:9:1: Cod and [soup](soup.md).
        pages/index.md:28:2: “Cod” is *5 €*, not ~~6~~.[^1] See [the soup](blog/soup.md#stock) and [the menu](/menu.txt).
        pages/index.md:34:3: | Cod | 5 |
        pages/mac.txt:5:1: Cod für
        pages/menu.txt:4:1: Cod since &date.year;
      changed: {}
    - run: find --again -l --case-sensitive
      status: 1
      stdout: ''
      changed: {}
    - run: find "eye rib" steak.md --mode any
      status: 0
      stdout: |
        steak.md:1:5: A **rib** eye, Rib Eye.
        steak.md:1:16: A **rib** eye, Rib Eye.
        steak.md:3:10: Sparerib eyelet, ribs für eyes.
        steak.md:3:18: Sparerib eyelet, ribs für eyes.
        steak.md:3:27: Sparerib eyelet, ribs für eyes.
      changed: {}
    - run: find "eye rib" steak.md --mode chars
      status: 0
      stdout: |
        steak.md:1:5: A **rib** eye, Rib Eye.
        steak.md:1:16: A **rib** eye, Rib Eye.
        steak.md:3:6: Sparerib eyelet, ribs für eyes.
        steak.md:3:18: Sparerib eyelet, ribs für eyes.
        steak.md:3:27: Sparerib eyelet, ribs für eyes.
      changed: {}
    - run: find "eye rib" steak.md --mode words
      status: 0
      stdout: |
        steak.md:1:5: A **rib** eye, Rib Eye.
        steak.md:1:16: A **rib** eye, Rib Eye.
      changed: {}
    - run: find "rib eye" steak.md --mode string
      status: 0
      stdout: |
        steak.md:1:5: A **rib** eye, Rib Eye.
        steak.md:1:16: A **rib** eye, Rib Eye.
        steak.md:3:6: Sparerib eyelet, ribs für eyes.
      changed: {}
    - run: find "rib eye" steak.md --mode whole --case-sensitive
      status: 0
      stdout: |
        steak.md:1:5: A **rib** eye, Rib Eye.
      changed: {}
    - run: find fur steak.md --json
      status: 0
      hits:
        - path: steak.md
          line: 3
          column: 23
          match: für
          excerpt: Sparerib eyelet, ribs für eyes.
          span:
            - 22
            - 25
    - run: find fur steak.md --international
      status: 1
      stdout: ''
      changed: {}
    - run: find color pages --source --files-with-matches
      status: 0
      stdout: |
        pages/private/open.css
      changed: {}
    - run: find рыба small/flags --config small/other.config.mjs --encoding koi8-r
      status: 0
      stdout: |
        small/flags/index.html:1:39: <!doctype html><title>Flags</title><P>Рыба <a href="/">Home</a> <a href="/shop/">Not ours</a>
      changed: {}
  replace:
    - run: replace "rib eye" "a*b*" steak.md --mode string
      status: 0
      stdout: |
        --- a/steak.md
        +++ b/steak.md
        @@ -1,3 +1,3 @@
         A **rib** eye, Rib Eye.
         
        -Sparerib eyelet, ribs für eyes.
        +Sparea\*b\*let, ribs für eyes.
      changed: {}
    - run: replace rib loin steak.md --mode whole --ignore-case --lines 1 --write
      status: 0
      stdout: |
        --- a/steak.md
        +++ b/steak.md
        @@ -1,3 +1,3 @@
        -A **rib** eye, Rib Eye.
        +A **loin** eye, loin Eye.
         
         Sparerib eyelet, ribs für eyes.
      changed:
        steak.md: |
          A **loin** eye, loin Eye.

          Sparerib eyelet, ribs für eyes.
    - run: replace fur for steak.md --ignore-accents --write
      status: 0
      stdout: |
        --- a/steak.md
        +++ b/steak.md
        @@ -1,3 +1,3 @@
         A **loin** eye, loin Eye.
         
        -Sparerib eyelet, ribs für eyes.
        +Sparerib eyelet, ribs for eyes.
      changed:
        steak.md: |
          A **loin** eye, loin Eye.

          Sparerib eyelet, ribs for eyes.
    - run: replace --undo
      status: 0
      stdout: |
        steak.md
      changed:
        steak.md: |
          A **loin** eye, loin Eye.

          Sparerib eyelet, ribs für eyes.
    - run: replace "\*\*(\w+)\*\*" _$1_ steak.md --regex --source --write
      status: 0
      stdout: |
        --- a/steak.md
        +++ b/steak.md
        @@ -1,3 +1,3 @@
        -A **loin** eye, loin Eye.
        +A _loin_ eye, loin Eye.
         
         Sparerib eyelet, ribs für eyes.
      changed:
        steak.md: |
          A _loin_ eye, loin Eye.

          Sparerib eyelet, ribs für eyes.
    - run: replace --undo
      status: 1
      stdout: ''
      changed: {}
    - run: replace Рыба "щи & €" small/flags --config small/other.config.mjs --encoding koi8-r --write
      status: 0
      stdout: |
        --- a/small/flags/index.html
        +++ b/small/flags/index.html
        @@ -1,1 +1,1 @@
        -<!doctype html><title>Flags</title><P>Рыба <a href="/">Home</a> <a href="/shop/">Not ours</a>
        +<!doctype html><title>Flags</title><P>щи &amp; &euro; <a href="/">Home</a> <a href="/shop/">Not ours</a>
      changed:
        small/flags/index.html:
          latin1: |
            <!doctype html><title>Flags</title><P>ÝÉ &amp; &euro; <a href="/">Home</a> <a href="/shop/">Not ours</a>
  keywords:
    - run: keywords index.md
      status: 0
      stdout: |
        chips
        Fish
      changed: {}
    - run: keywords pages/index.md --add peas "malt vinegar" --remove chips
      status: 0
      stdout: |
        Fish
        peas
        malt vinegar
      start: |-
        ---
        layout: framed
        keywords: Fish, peas, malt vinegar
        signed: true
        nested: { price: 1.10 }
        ---
    - run: keywords pages/blog/1995-03-03-hours.md --suggest
      status: 0
      stdout: |
        Hours
        Open
        late
      changed: {}
    - run: keywords small/flags/index.html --add щи --config small/other.config.mjs --encoding koi8-r
      status: 0
      stdout: |
        щи
      changed:
        small/flags/index.html:
          latin1: |
            ---
            keywords: [ÝÉ]
            ---
            <!doctype html><title>Flags</title><P>òÙÂÁ <a href="/">Home</a> <a href="/shop/">Not ours</a>
  filters:
    - run: preprocess
      status: 0
      stdout: |
        <p>Fish &amp; &lt;b&gt;<br>
        f&uuml;r &quot;Zo&euml;&quot;(tm) EUR</p>
        <p>Two</p>
      changed: {}
    - run: preprocess --no-convert
      status: 0
      stdout: |
        <p>“a”</p>
      changed: {}
    - run: preprocess --reverse --table alternate
      status: 0
      stdout: |
        für ©
      changed: {}
    - run: convert --table house
      status: 0
      stdout: |
        “love”
      changed: {}
    - run: convert --reverse --as markdown
      status: 0
      stdout: |
        “a” — `"b"`…
      changed: {}
    - run: encode
      status: 0
      stdout: |
        f&uuml;r &#x1F600;
      changed: {}
    - run: encode --reverse
      status: 0
      stdout: |
        für &lt;
      changed: {}
    - run: paragraphs --lines 1-2
      status: 0
      stdout: |
        <p>a<br>
        b</p>

        c
      changed: {}
    - run: unwrap --lines -2
      status: 0
      stdout: |
        a b

        c
        d
      changed: {}
    - run: wrap --left 2 --right 12 --as text
      status: 0
      stdout: |2
          one two
          three four
          five
      changed: {}
    - run: strip
      status: 0
      stdout: |
        A & B

        c
        d
      changed: {}
    - run: clean
      status: 0
      stdout: |
        <p><strong>b</strong></p>
      changed: {}
    - run: preprocess a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "ù & b\r\n<p>ù &amp; b</p>\r\n"
    - run: convert --table other a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "<b title=\"Ù\">Ù</b>\r\n<b title=\"Ù\">y</b>\r\n"
    - run: encode a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "<!-- Ù -->Ù\r\n<!-- Ù -->&ycy;\r\n"
    - run: paragraphs a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "Ù\r\n<p>Ù</p>\r\n"
    - run: unwrap a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "Ù\r\nb Ù b\r\n"
    - run: wrap --right 8 a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "<b>Ù one</b> two three\r\n<b>Ù\r\none</b>\r\ntwo\r\nthree\r\n"
    - run: strip a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "<b>Ù</b>\r\nÙ\r\n"
    - run: clean a.txt --write --lines 2- --as html --encoding koi8-r --config small/other.config.mjs
      status: 0
      stdout: ''
      changed:
        a.txt:
          latin1: "<font>Ù</font>\r\nÙ\r\n"
lastSearch: |
  pages/blog/1995-03-01-cod.md:9:14: Haddock and [soup](soup.md).
  pages/blog/1995-03-01-cod.md:9:20: Haddock and [soup](soup.md).
  pages/blog/soup.md:9:24: aliases: [/broth, /old/soup.html]
text:
  - call: preprocess("“a” & ü",{"convert":false})
    result: <p>“a” &amp; &uuml;</p>
  - call: preprocess("♥\n♥",{"as":"html","lines":[2,2],"table":"own","tables":{"own":{"♥":"love"}}})
    result: |-
      ♥
      <p>love</p>
  - call: preprocess("<p>a &amp; b(tm)</p>",{"reverse":true})
    result: a & b™
  - call: convert("♥\n<b title=\"♥\">♥</b>",{"as":"html","lines":[2,2],"table":"own","tables":{"own":{"♥":"love"}}})
    result: |-
      ♥
      <b title="♥">love</b>
  - call: convert("1/2 -> (c)",{"reverse":true,"table":"alternate"})
    result: ½ → ©
  - call: encode("ü\n<!--ü-->ü",{"as":"html","lines":[2,2]})
    result: |-
      ü
      <!--ü-->&uuml;
  - call: encode("&uuml;&amp;",{"reverse":true})
    result: ü&amp;
  - call: wrap("one two three",{"left":2,"right":10})
    result: |2-
        one two
        three
  - call: wrap("a b c\n<b>a b</b> c",{"as":"html","lines":[2,2],"right":3})
    result: |-
      a b c
      <b>a
      b</b>
      c
  - call: paragraphs("a\nb",{"as":"html","lines":[2,2]})
    result: |-
      a
      <p>b</p>
  - call: unwrap("# a\nb\nc\n\nd\ne",{"as":"markdown","lines":[1,3]})
    result: |-
      # a
      b c

      d
      e
  - call: strip("<i>a</i>\n*<i>b</i>*",{"as":"markdown","lines":[2,2]})
    result: |-
      <i>a</i>
      *b*
  - call: clean("<font>a</font>\n<font>b</font>",{"as":"html","lines":[2,2]})
    result: |-
      <font>a</font>
      b
  - call: find("<p>f&uuml;r furs</p>","fur",{"as":"html","mode":"words"})
    result:
      - line: 1
        column: 4
        match: f&uuml;r
        excerpt: <p>f&uuml;r furs</p>
        span:
          - 3
          - 11
  - call: find("<a id=\"Für für fur\">","für",{"as":"html","source":true,"caseSensitive":true,"international":true})
    result:
      - line: 1
        column: 12
        match: für
        excerpt: <a id="Für für fur">
        span:
          - 11
          - 14
  - call: replace("fur\nFür furs","fur","a < b",{"as":"html","lines":[2,2],"mode":"whole","ignoreCase":true,"ignoreAccents":true})
    result: |-
      fur
      a &lt; b furs
  - call: replace("<b>a</b>","<(/?)b>","<$1i>",{"as":"html","regex":true,"source":true})
    result: <i>a</i>
build:
  results:
    - ok: true
      urls:
        - /
        - /whole.html
      rendered: 2
      written: 3
      codes: []
    - ok: true
      urls:
        - /a/draft.html
        - /
      rendered: 2
      written: 2
      codes: []
    - ok: false
      codes:
        - module-message
        - own-code
    - ok: false
      codes:
        - interrupted
    - ok: false
      codes:
        - bad-config
  sitemap: |
    <?xml version="1.0" encoding="utf-8"?>
    <urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
    <url><loc>https://example.com/docs/</loc></url>
    <url><loc>https://example.com/docs/whole.html</loc></url>
    </urlset>
vite:
  names:
    - assets/main-HASH.js
    - assets/style-HASH.css
    - index.html
  page: |
    <!doctype html><html data-config="yes" data-module="yes"><title>App production</title>
    <link rel="stylesheet" href="/assets/style-HASH.css">
    <script type="module" src="/assets/main-HASH.js"></script>
