import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { Failure, type Message, messagesOf, warning } from '../messages/message.ts'
import { isWithin, pathFrom, realPath } from '../system/paths.ts'
import { type Commit, lastCommits } from './last-commits.ts'

/** Neither key is there for a file that was never committed. */
export interface GitDate {
  /** In milliseconds. */
  time?: number
  /** Why the time is missing or in doubt. */
  warning?: Message
}

interface Repository {
  top: string
  /** The variables that name it, when it has no `.git`. */
  named?: NodeJS.ProcessEnv
}

type Git = (args: string[], input?: string) => string

// In a hook these describe the hook's repository, and from the hook's folder.
const INHERITED =
  /^GIT_(?:(?:COMMON_)?DIR|(?:IMPLICIT_)?WORK_TREE|(?:INDEX|GRAFT|SHALLOW)_FILE|(?:ALTERNATE_)?OBJECT_DIRECTOR\w+|PREFIX|QUARANTINE_PATH|\w+_PATHSPECS)$/
// A partial clone would fetch what it lacks. Older versions of git know only the second way to stop that.
const OFFLINE = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: '' }
// Git compares each changed path with each pathspec.
const MOST_PATHSPECS = 32

/**
 * What `git log -1 -- file` says of each file, or of its target if it is a symlink, in a few git calls for
 * each repository. Most of the files are expected to lie in `folder`.
 */
export function readGitDates(files: readonly string[], folder: string): Map<string, GitDate> {
  const repositoryOf = repositoryFinder()
  const members = new Map<Repository, [file: string, real: string][]>()
  for (const file of files) {
    const real = realPath(file)
    const repository = repositoryOf(dirname(real))
    if (!repository) continue
    if (!members.has(repository)) members.set(repository, [])
    members.get(repository)?.push([file, real])
  }

  const dates = new Map<string, GitDate>()
  for (const [repository, pairs] of members) {
    const paths = pairs.map(([, real]) => pathFrom(repository.top, real))
    try {
      const found = datesIn(gitIn(repository), paths, pathFrom(repository.top, realPath(folder)))
      for (const [index, [file]] of pairs.entries()) dates.set(file, found[index] ?? {})
    } catch (thrown) {
      const failed = { warning: messagesOf(thrown)[0] as Message }
      for (const [file] of pairs) dates.set(file, failed)
    }
  }
  return dates
}

/** The closest `.git` wins, which is right for submodules, worktrees and nested repositories alike. */
function repositoryFinder(): (folder: string) => Repository | undefined {
  const { GIT_DIR, GIT_WORK_TREE } = process.env
  const workTree = GIT_WORK_TREE ? { GIT_WORK_TREE: resolve(GIT_WORK_TREE) } : {}
  // A hook that deploys from a bare repository checks it out into a folder with no `.git`.
  const deployed = GIT_DIR
    ? { top: realPath(resolve(GIT_WORK_TREE ?? '.')), named: { GIT_DIR: resolve(GIT_DIR), ...workTree } }
    : undefined
  const known = new Map<string, Repository | undefined>()
  const closest = (folder: string): Repository | undefined => {
    if (known.has(folder)) return known.get(folder)
    let found: Repository | undefined
    if (existsSync(join(folder, '.git'))) found = { top: folder }
    else if (folder === deployed?.top && isAbsolute(GIT_WORK_TREE ?? '')) found = deployed
    else if (dirname(folder) !== folder) found = closest(dirname(folder))
    known.set(folder, found)
    return found
  }
  return (folder) => closest(folder) ?? (deployed && isWithin(deployed.top, folder) ? deployed : undefined)
}

/** Only plumbing is used, since the user's `log.*`, `diff.*` and colour settings do not reach it. */
function datesIn(git: Git, paths: string[], folder: string): GitDate[] {
  const about = git(['rev-parse', '--is-shallow-repository', '--show-prefix', '--revs-only', 'HEAD'])
  const [, shallow, prefix = '', head] = /^(\w+)\n(.*\/)?\n(\w+)?/s.exec(about) ?? []
  if (!head) {
    // This fails if the branch is damaged, and not if it only has no commit yet.
    git(['symbolic-ref', 'HEAD'])
    return []
  }

  const commits = git(['rev-list', '--topo-order', '--timestamp', '--parents', head, '--'])
    .trimEnd()
    .split('\n')
    .map((line): Commit => {
      const [seconds, id = '', ...parents] = line.split(' ')
      return { id, parents, time: Number(seconds) * 1000, changes: [] }
    })
  const names = paths.map((path) => (prefix + path).normalize())
  const scopes = new Set(paths.map((path) => (path.startsWith(`${folder}/`) ? folder : path)))
  readChanges(git, commits, scopes.size > MOST_PATHSPECS ? ['.'] : [...scopes], new Set(names))

  const last = lastCommits(commits, names)
  const cut = shallow === 'true' ? cutCommits(git, commits) : undefined
  const doubt = warning(
    'shallow-clone',
    'This is a shallow clone, so &page.modified; is too recent for older files.',
    'Run `git fetch --unshallow`, or set fetch-depth: 0 in CI.',
  )
  return names.map((name) => {
    const commit = last.get(name)
    return commit ? { time: commit.time, ...(cut?.has(commit.id) ? { warning: doubt } : {}) } : {}
  })
}

/** Fills in each commit's `changes`. Given a commit and some parents, `-c` lists what differs from them all. */
function readChanges(git: Git, commits: Commit[], pathspecs: string[], wanted: Set<string>): void {
  const questions = commits.flatMap(({ id, parents }) =>
    parents.length > 0 ? parents.map((_, index) => `${id} ${parents.slice(0, index + 1).join(' ')}`) : id,
  )
  const flags = ['--stdin', '--always', '--root', '-r', '-c', '-z', '--name-status', '--no-renames']
  const fields = git(['diff-tree', ...flags, '--', ...pathspecs], `${questions.join('\n')}\n`).split('\0')
  const byId = new Map(commits.map((commit) => [commit.id, commit]))
  let changed: string[] = []
  for (let index = 0; index < fields.length - 1; index++) {
    // Each answer is the commit's id, then a status and a path for each file.
    const commit = byId.get(fields[index] as string)
    if (commit) {
      changed = []
      commit.changes.push(changed)
    } else {
      const path = (fields[++index] as string).normalize()
      if (wanted.has(path)) changed.push(path)
    }
  }
}

/** The commits whose parents a shallow clone left behind. A true first commit names none. */
function cutCommits(git: Git, commits: Commit[]): Set<string | undefined> {
  const roots = commits.flatMap(({ id, parents }) => (parents.length > 0 ? [] : `${id}\n`))
  const objects = git(['cat-file', '--batch'], roots.join(''))
  return new Set(Array.from(objects.matchAll(/^(\w+) commit \d+\ntree \w+\nparent /gm), ([, id]) => id))
}

function gitIn({ top, named }: Repository): Git {
  const own = Object.entries(process.env).filter(([name]) => !INHERITED.test(name))
  const settings = { GIT_LITERAL_PATHSPECS: '1', GIT_FLUSH: '0', LC_ALL: 'C' }
  const env = { ...Object.fromEntries(own), ...named, ...OFFLINE, ...settings }
  return (args, input = '') => {
    const { status, stdout, stderr, error } = spawnSync('git', args, {
      cwd: top,
      env,
      input,
      maxBuffer: 500 * 2 ** 20,
    })
    if (status === 0 && !error) return stdout.toString()
    throw new Failure(gitFailure(String(stderr ?? ''), error))
  }
}

function gitFailure(stderr: string, error: NodeJS.ErrnoException | undefined): Message {
  const failure = (reason: string, fix: string) =>
    warning(
      'git-failed',
      `git could not tell when pages changed, so their files' times are used: ${reason}.`,
      fix,
    )
  if (error?.code === 'ENOENT')
    return failure('git is not installed', 'Install it, or give each page `modified`.')
  if (/promisor|lazy fetch/.test(stderr))
    return failure(
      'this partial clone lacks older folders',
      'Clone with --filter=blob:none, or with no filter.',
    )
  const reason = /^(?:fatal|error): (.*?)\.?$/m.exec(stderr)?.[1] ?? error?.message ?? 'it stopped early'
  const trust = /git config .*safe\.directory.*/.exec(stderr)?.[0]
  return failure(
    reason,
    trust
      ? `If you trust the repository, run \`${trust}\`.`
      : 'Make `git log` work there, or give each page `modified`.',
  )
}
