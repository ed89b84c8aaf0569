import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const WORDS =
  `about above across along amber anchor answer autumn basket before bridge button candle canvas castle circle
copper corner cotton desert dinner engine evening fabric feather field forest garden harbour hollow island
journey kettle ladder lantern letter market meadow middle mirror morning needle number orange paper pepper
pocket river saddle shadow signal silver simple spring stone summer table thread timber valley window winter`.split(
    /\s+/,
  )

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
}

/** A page's path, without an ending. There are a hundred to a folder. */
export const stemOf = (index) => `posts/s${Math.floor(index / 100)}/p${index}`

/** Seeded by the page's number, so that every run and every tool gets the same text. */
function writerFor(index, count) {
  let state = Math.imul(index + 1, 2654435761) >>> 0
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
  const words = (length) => Array.from({ length }, () => WORDS[below(WORDS.length)]).join(' ')
  const date = new Date(Date.UTC(2010, 0, 1 + below(5000))).toISOString().slice(0, 10)
  const matter = `---\ntitle: ${words(4)} ${index}\ndate: ${date}\nkeywords: [${words(1)}, topic${index % 50}, page${index}]\n---\n`
  return { words, matter, link: () => `/${stemOf(below(count))}/` }
}

/** About 3 KB: front matter, headings, emphasis, lists, links, a code block and a table. */
export function markdownPage(index, count) {
  const { words, matter, link } = writerFor(index, count)
  const section = (number) => `## Part ${number}

${words(18)} *${words(2)}* ${words(12)} [${words(2)}](${link()}) ${words(10)}.

${words(20)} **${words(2)}** ${words(14)} \`${words(1)}\` [${words(2)}](${link()}#part-${number}).

- ${words(7)}
- ${words(7)}
- ${words(7)}
`
  const row = () => `| ${words(2)} | ${words(3)} | ${words(2)} |\n`
  return `${matter}
${[1, 2, 3].map(section).join('\n')}
\`\`\`js
if (count < ${index} && ready) {
  report("${words(4)}")
}
\`\`\`

| One | Two | Three |
|---|---|---|
${row()}${row()}${row()}`
}

/** About 3 KB of HTML, with `include` in the middle. */
export function htmlPage(index, count, include) {
  const { words, matter, link } = writerFor(index, count)
  const section = (number) => `<h2 id="part-${number}">Part ${number}</h2>
<p>${words(40)} <em>${words(2)}</em> <a href="${link()}">${words(2)}</a>.</p>
<p class="note">${words(40)} <strong>${words(2)}</strong>.</p>
<ul><li>${words(10)}</li><li>${words(10)}</li></ul>
`
  return `${matter}${section(1)}${include}\n${section(2)}${section(3)}`
}
