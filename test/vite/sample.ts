/** A small site with a little of everything. */
export const sample = {
  'htmledit.config.ts': `export default { url: 'https://example.com/', urls: 'pretty', feed: { from: 'blog' }, site: { name: 'First' } }`,
  'templates/layout.html': `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>&page.title;</title>
<link rel="stylesheet" href="/style.css">
<script type="module" src="/main.ts"></script>
</head>
<body>
<header>&site.name;</header>
<main>&content;</main>
&footer;
</body>
</html>
`,
  'templates/footer.html': '<footer>&credit;</footer>',
  'templates/credit.html': '<a href="/">Home</a>',
  'site/index.md': '# Home\n\n[About](about.md) ![Dot](dot.svg)\n\n&pages(blog);\n',
  'site/about.md': '# About\n\nSome words.\n',
  'site/notes.txt': 'Notes\n\nPlain text.\n',
  'site/404.html': '<h1>Lost</h1>',
  'site/blog/1994-03-01-hello.md': '---\ntitle: Hello\naliases: [/old/]\n---\nHello there.\n',
  'site/blog/1994-04-01-soon.md': '---\ntitle: Soon\ndraft: true\n---\nNot yet.\n',
  'site/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
  'site/style.css': 'h1 { color: rgb(1, 2, 3) }',
  'site/main.ts': `const word: string = 'ran'\ndocument.body.dataset.script = word\n`,
}

/** A module that notes its lifecycle in life.log. */
export function lifeModule(word = 'one') {
  return `import { appendFileSync } from 'node:fs'
const note = (line) => appendFileSync(new URL('../life.log', import.meta.url), line + '\\n')
export default {
  name: 'life', version: '1.0.0',
  init() { note('init ${word}') }, exit() { note('exit ${word}') }, finish() { note('finish ${word}') },
  entities: { word: '${word}' },
}`
}
