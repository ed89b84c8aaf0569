import { once } from 'node:events'
import fs from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { buildSite, project } from '../site.ts'

test('a blocked build keeps its lock and a killed one loses it, whatever their process ids say', async () => {
  const site = project({
    'site/a.md': 'a',
    'plugins/block.mjs': `import { writeSync } from 'node:fs'
      export default { name: 'block', version: '1.0.0', finish() {
        if (!process.env.BLOCK) return
        writeSync(1, 'blocked')
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
      } }`,
  })
  const owner = site.start(['build'], { env: { BLOCK: '1' } })
  onTestFinished(() => void owner.kill('SIGKILL'))
  await once(owner.stdout, 'data')
  const claims = site.path('_site/.htmledit-tmp')
  const giveId = (pid) => {
    const [name] = fs.readdirSync(claims)
    fs.renameSync(`${claims}/${name}`, `${claims}/${name.replace(/^\d+/, pid)}`)
  }

  giveId(2 ** 30)
  const waiter = site.launch(['build'])
  const [said] = await once(waiter.stderr, 'data')
  expect(String(said)).toContain('Waiting for another build of this folder, which holds _site/.htmledit-tmp.')
  giveId(process.ppid)
  owner.kill('SIGKILL')
  expect((await once(waiter, 'close'))[0]).toBe(0)
  expect(fs.readdirSync(site.path('_site'))).toEqual(['a.html'])
})

test('an empty ignore file is mended, and a killed run’s temporary state is removed', async () => {
  const site = await buildSite({ 'site/a.md': 'a' })
  await site.write({ '.htmledit/.gitignore': '' }).build()
  expect(site.text('.htmledit/.gitignore')).toBe('*\n')
  const names = fs.readdirSync(site.path('.htmledit'))
  for (const name of names.filter((each) => each[0] !== '.'))
    site.write({ [`.htmledit/${name}.7-0.tmp`]: '' })
  await site.write({ 'site/b.md': 'b' }).build({ force: true })
  expect(fs.readdirSync(site.path('.htmledit'))).toEqual(names)
})

test('a cache that cannot be saved fails no build', async () => {
  const site = await buildSite({ 'site/a.md': 'old' })
  const cache = `.htmledit/${fs.readdirSync(site.path('.htmledit')).find((name) => name.startsWith('cache-'))}`
  site.write({ [cache]: null }).write({ [`${cache}/in-the-way`]: '', 'site/a.md': 'new' })
  expect([(await site.build()).codes, site.read('a.html')]).toEqual([[], expect.stringContaining('new')])
})

test('permissions are those of a clean build, whichever side changed', async () => {
  const site = await buildSite({ 'site/a.md': '', 'site/b.sh': '', 'site/c.sh': '', 'site/d.sh': '' })
  const modes = () => site.files().map((name) => fs.statSync(site.path(`_site/${name}`)).mode)
  const changes = { '_site/a.html': 0o700, 'site/b.sh': 0o755, '_site/c.sh': 0o700, 'site/d.sh': 0o440 }
  for (const [name, mode] of Object.entries(changes)) fs.chmodSync(site.path(name), mode)
  expect([(await site.build()).written, (await site.build({ force: true })).written]).toEqual([4, 0])
  const incremental = modes()
  await site.write({ _site: null }).build()
  expect(incremental).toEqual(modes())
})
