export interface Commit {
  id: string
  parents: string[]
  /** In milliseconds. */
  time: number
  /** The paths that differ from the first parent, then from both the first and the second, and so on. */
  changes: string[][]
}

/**
 * The commit that gave each path its content, as `git log -1 -- path` finds it: a path goes down to the first
 * parent that has it the same, until none has. All paths go down together, so history is read once.
 * `commits` starts at the head, and has every commit before its parents.
 */
export function lastCommits(commits: readonly Commit[], paths: readonly string[]): Map<string, Commit> {
  const last = new Map<string, Commit>()
  const waiting = new Map([[commits[0]?.id, new Set(paths)]])
  const handDown = (parent: string, some: Set<string>) => {
    const others = waiting.get(parent) ?? new Set()
    const [fewer, more] = some.size < others.size ? [some, others] : [others, some]
    for (const path of fewer) more.add(path)
    waiting.set(parent, more)
  }

  for (const commit of commits) {
    let here = waiting.get(commit.id)
    if (!here) continue
    waiting.delete(commit.id)
    for (const [index, changed] of commit.changes.entries()) {
      const same: Set<string> = here
      here = new Set(changed.filter((path) => same.delete(path)))
      const parent = commit.parents[index]
      if (parent && same.size > 0) handDown(parent, same)
    }
    for (const path of here) last.set(path, commit)
  }
  return last
}
