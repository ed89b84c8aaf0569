import { spawnSync } from 'node:child_process'
import { nearest } from '../system/paths.ts'

export interface History {
  /** Each file's last commit, in seconds, by its path from the folder asked about. */
  times: Map<string, number>
  isShallow: boolean
}

/** One git call for a whole folder. Empty outside a repository, or without git. */
export function readHistory(folder: string): History {
  const times = new Map<string, number>()
  if (nearest(folder, '.git').length === 0) return { times, isShallow: false }
  // No file name is ever passed to git. -z leaves names unquoted; "grafted" marks a shallow clone's cut.
  const format = '--format=%x01%ct %D'
  const flags = [
    '-z',
    '--name-only',
    '--relative',
    '--no-renames',
    '--no-show-signature',
    '--decorate=short',
    '--root',
  ]
  const { stdout } = spawnSync('git', ['log', format, ...flags, '--', '.'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  })
  let isShallow = false
  for (const commit of (stdout ?? '').split('\x01').slice(1)) {
    const [header = '', ...names] = commit.split('\0')
    isShallow ||= /[ ,] ?grafted(?:,|$)/.test(header)
    names.forEach((name, index) => {
      const path = (index === 0 ? name.replace(/^\n/, '') : name).normalize()
      if (path && !times.has(path)) times.set(path, Number.parseInt(header, 10))
    })
  }
  return { times, isShallow }
}
