import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { project } from '../site.ts'

const YEAR = '&page.modified(yyyy); &content;'
const layout = { 'templates/layout.html': YEAR }

function git(cwd, args, input?) {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null' }
  return execFileSync('git', args, { cwd, env, input, encoding: 'utf8', stdio: 'pipe' })
}

/** Each commit is its year, its parents' places in the list, and its whole tree. The last is checked out. */
function commit(folder, commits) {
  fs.mkdirSync(folder, { recursive: true })
  git(folder, ['init', '-b', 'main'])
  const script = commits.map(([year, parents, files], index) => {
    const from = parents.map((parent, nth) => `${nth ? 'merge' : 'from'} :${parent + 1}\n`).join('')
    const tree = Object.entries(files).map(
      ([name, text]) => `M 644 inline ${JSON.stringify(name)}\ndata ${text.length}\n${text}\n`,
    )
    const who = `committer T <t@example.com> ${Date.UTC(year, 5) / 1000} +0000`
    return `reset refs/heads/main\ncommit refs/heads/main\nmark :${index + 1}\n${who}\ndata 0\n${from}deleteall\n${tree.join('')}\n`
  })
  git(folder, ['fast-import'], script.join(''))
  git(folder, ['reset', '--hard'])
}

const yearsOf = (site, folder = '.') =>
  fs
    .readdirSync(site.path(`${folder}/_site`), { recursive: true })
    .sort()
    .filter((name) => name.endsWith('.html'))
    .map((name) => Number.parseInt(site.text(`${folder}/_site/${name}`), 10))

const twoCommits = [
  [2001, [], { ...layout, 'site/a.md': '1', 'site/b.md': '1' }],
  [2002, [0], { ...layout, 'site/a.md': '1', 'site/b.md': '2' }],
]

test.each([1, 2, 3])(
  'dates agree with git log in tangled history %i, whatever the settings',
  async (seed) => {
    let state = seed
    const random = (below) => {
      state = (state * 48271) % 2147483647
      return state % below
    }
    const names = ['a', 'b b', 'c"', 'd*', 'é', 'f/g', 'h\nh', '-i', ':j', 'k'].map(
      (name) => `site/${name}.md`,
    )
    const commits = []
    for (let index = 0; index < 40; index++) {
      const picks = Array.from({ length: index && 1 + random(3) }, () => Math.max(0, index - 1 - random(6)))
      const parents = [...new Set(picks)]
      const inherited = (name) => commits[parents[random(parents.length || 1)]]?.[2][name]
      const tree = names.map((name) => [name, (random(9) && inherited(name)) || `${random(3)}`])
      commits.push([1975 + ((index * 17) % 41), parents, { ...layout, ...Object.fromEntries(tree) }])
    }
    const site = project()
    commit(site.root, commits)
    const expected = names.toSorted().map((name) => {
      const seconds = git(site.root, ['--literal-pathspecs', 'log', '-1', '--format=%ct', '--', name])
      return new Date(seconds * 1000).getUTCFullYear()
    })
    const settings =
      '[log]\nfollow\nshowSignature\nshowRoot=no\n[diff]\nrelative\norderFile=no\n[color]\nui=always\n'
    fs.appendFileSync(site.path('.git/config'), settings)
    expect((await site.build()).messages).toEqual([])
    expect(yearsOf(site)).toEqual(expected)
  },
)

test('a nested repository has its own dates, and a symlink those of its target, in a hook too', async () => {
  const site = project()
  commit(site.root, [
    [2001, [], { ...layout, 'README.md': '1', 'more/m.md': '1', 'site/a.md': '1' }],
    [2002, [0], { ...layout, 'README.md': '2', 'more/m.md': '1', 'site/a.md': '1' }],
  ])
  commit(site.path('site/docs'), [[1999, [], { 'd.md': '1' }]])
  fs.symlinkSync('../README.md', site.path('site/project.md'))
  fs.symlinkSync('../more', site.path('site/more'))
  const env = { GIT_DIR: site.path('.git'), GIT_WORK_TREE: '.', GIT_INDEX_FILE: '.git/index' }
  expect((await site.run(['build', '--strict'], { env })).status).toBe(0)
  expect(yearsOf(site)).toEqual([2001, 1999, 2001, 2002])
})

test('a linked worktree has the dates of its own history', async () => {
  const site = project({})
  commit(site.path('main'), twoCommits)
  git(site.path('main'), ['worktree', 'add', '--detach', site.path('old'), 'HEAD~'])
  git(site.path('main'), ['worktree', 'add', '--detach', site.path('new'), 'HEAD'])
  for (const root of ['old', 'new']) await site.build({ root: site.path(root) })
  expect([yearsOf(site, 'old'), yearsOf(site, 'new')]).toEqual([
    [2001, 2001],
    [2001, 2002],
  ])
})

test('a checkout whose repository only the environment names has its dates', async () => {
  const site = project()
  commit(site.root, twoCommits)
  fs.renameSync(site.path('.git'), site.path('.deploy'))
  await site.run(['build'], { env: { GIT_DIR: '.deploy', GIT_WORK_TREE: site.root } })
  expect(yearsOf(site)).toEqual([2001, 2002])
})

test.each([
  [
    'refuses the owner',
    { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1', GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' },
    'safe.directory',
  ],
  ['is missing', { PATH: '/nowhere' }, 'not installed'],
])('a warning says when git %s', async (_name, env, words) => {
  const site = project()
  commit(site.root, twoCommits)
  const { status, stderr } = await site.run(['build', '--strict'], { env })
  expect([status, stderr.match(/git-failed/g)?.length, stderr]).toEqual([
    1,
    1,
    expect.stringContaining(words),
  ])
})

test('a repository with no commits gives the files’ times, and no warning', async () => {
  const site = project({ ...layout, 'site/a.md': '' })
  git(site.root, ['init'])
  fs.utimesSync(site.path('site/a.md'), new Date('2004-04-04'), new Date('2004-04-04'))
  expect([(await site.build()).codes, yearsOf(site)]).toEqual([[], [2004]])
})

test('an incomplete clone warns only where a date is in doubt, and fetches nothing', async () => {
  const site = project()
  commit(site.root, [...twoCommits, [2003, [1], { ...layout, 'site/a.md': '3', 'site/b.md': '3' }]])
  git(site.root, ['config', 'uploadpack.allowFilter', 'true'])
  const codesOf = async (folder, flag) => {
    git(site.root, ['clone', flag, `file://${site.root}`, folder])
    const packs = () => fs.readdirSync(site.path(`${folder}/.git/objects/pack`))
    const before = packs()
    const { codes } = await site.build({ root: site.path(folder) })
    expect(packs()).toEqual(before)
    return codes
  }
  expect(await codesOf('one', '--depth=1')).toEqual(['shallow-clone'])
  expect(await codesOf('two', '--depth=2')).toEqual([])
  expect(await codesOf('blobless', '--filter=blob:none')).toEqual([])
  expect(await codesOf('treeless', '--filter=tree:0')).toEqual(['git-failed'])
  expect([yearsOf(site, 'two'), yearsOf(site, 'blobless')].flat()).toEqual([2003, 2003, 2003, 2003])
})
