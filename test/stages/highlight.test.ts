import { decodeHTML } from 'entities'
import { expect, test } from 'vitest'
import { buildSite, renderOne } from '../site.ts'

const fast = { highlight: { engine: 'fast' } }
const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n`
const samples = {
  rs: 'fn main<\'a>(x: &\'a u8) -> bool { /* a\n b */ println!("<&amp; $& {}", 1); true }',
  html: '<a href="x">b</a><script>let c = /d/</script><style>e { color: red }</style>',
  php: '<p><?php echo "$a"; ?></p>',
  diff: '- a\n+ b',
  yaml: 'a: [1, true]\n\n# b',
  md: '# A\n\n`b`',
  json: '{ "a": null }',
  python: '@a\nclass B: len(f"{c}")',
}
const page = Object.entries(samples)
  .map((sample) => fence(...sample))
  .join('\n')
const blocksOf = (html) => Array.from(html.matchAll(/<code[^>]*>(.*?)<\/code>/gs), ([, inside]) => inside)

test('the fast engine colours code line by line, and changes none of its text', async () => {
  const { html, messages } = await renderOne(
    'a.md',
    page + fence('none-such', 'a < b') + fence('js', `a${' + 1'.repeat(600)}`),
    fast,
  )
  const blocks = blocksOf(html)
  expect(messages).toEqual([])
  for (const [at, code] of Object.values(samples).entries()) {
    expect(decodeHTML(blocks[at].replace(/<[^>]*>/g, ''))).toBe(`${code}\n`)
    expect(blocks[at].match(/^<span class="line">.*<\/span>$/gm)).toHaveLength(code.split('\n').length)
    expect(blocks[at]).toContain('<span style="color:light-dark(#')
  }
  expect(blocks.slice(-2).map((block) => block.includes('color:'))).toEqual([false, false])
})

test("it takes a theme's colours, and marks lines", async () => {
  const highlight = { engine: 'fast', light: 'nord', dark: 'nord' }
  const { html } = await renderOne('a.md', fence('js {2}', 'a\nreturn'), { highlight, markdown: {} })
  expect(html).toContain(
    '<span class="line marked"><span style="color:light-dark(#81A1C1,#81A1C1)">return</span>',
  )
})

test('code that its author has marked up is left alone', async () => {
  const code = '<pre><code class="language-js">let <b>a</b></code></pre>'
  expect((await renderOne('a.md', code, fast)).html.trim()).toBe(code)
})

const luminanceOf = (hex) =>
  [0.2126, 0.7152, 0.0722].reduce((sum, weight, at) => {
    const value = Number.parseInt(hex.slice(1 + 2 * at, 3 + 2 * at), 16) / 255
    return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4)
  }, 0)

test.each(['docs', 'blog'])("the %s theme's code colours meet WCAG AA", async (theme) => {
  const site = await buildSite({ 'site/a.md': page }, { theme, search: false })
  const papers = /--soft: light-dark\((#\w{6}), (#\w{6})\)/.exec(site.read('theme.css')).slice(1)
  const html = site.read(site.pages.find(({ path }) => path === 'a.md').output)
  const inks = Array.from(html.matchAll(/[";]color:light-dark\((#\w{6}),(#\w{6})\)/g), (found) =>
    found.slice(1),
  )
  expect(new Set(inks.map(String)).size).toBeGreaterThan(5)
  const contrasts = inks.flatMap((pair) =>
    pair.map((ink, at) => {
      const [low, high] = [ink, papers[at]].map(luminanceOf).sort()
      return (high + 0.05) / (low + 0.05)
    }),
  )
  expect(Math.min(...contrasts)).toBeGreaterThanOrEqual(4.5)
})
