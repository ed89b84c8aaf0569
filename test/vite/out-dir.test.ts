import htmledit from 'htmledit/vite'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { project, snapshot } from '../site.ts'

const buildWith = (root, outDir) =>
  build({ root, configFile: false, logLevel: 'silent', plugins: [htmledit()], build: { outDir } })

test.each(['site', 'site/blog', 'templates', '.'])(
  'outDir %s is refused before Vite empties it',
  async (outDir) => {
    const { root } = project({ 'site/index.md': 'a', 'site/blog/a.md': 'b', 'templates/footer.html': 'c' })
    const before = snapshot(root)
    await expect(buildWith(root, outDir)).rejects.toThrow(/The output folder/)
    expect(snapshot(root)).toEqual(before)
  },
)

test('TypeScript that Vite cannot address is an error, and is never published raw', async () => {
  const { root } = project({
    'site/index.html': '<script type=module src="C%23/m.ts"></script>',
    'site/C#/m.ts': '',
  })
  await expect(buildWith(root, 'dist')).rejects.toThrow(/cannot compile C#\/m\.ts/)
})
