import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, renameSync } from 'node:fs'
import { join } from 'node:path'

const GNU_TIME = '/usr/bin/time'
const hasGnuTime = spawnSync(GNU_TIME, ['-f', '%M', 'true']).status === 0
// Loading extra certificates doubles Node's start-up, which would flatter the ratio to `node -e 0`.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env

/** The seconds and peak megabytes of one whole process. */
export function measure(command, cwd) {
  const [file, ...args] = hasGnuTime ? [GNU_TIME, '-f', '%M', ...command] : command
  const start = performance.now()
  const { status, stderr } = spawnSync(file, args, {
    cwd,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: 2 ** 28,
  })
  const seconds = (performance.now() - start) / 1000
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr.slice(-2000)}`)
  return { seconds, megabytes: hasGnuTime ? Number(stderr.trim().split('\n').at(-1)) / 1024 : Number.NaN }
}

/** Output is moved aside, not deleted: for seconds after a large deletion, ext4 is slow to create files. */
export function makeCold(root) {
  for (const name of ['_site', '.htmledit', 'resources']) {
    if (existsSync(join(root, name)))
      renameSync(join(root, name), join(mkdtempSync(join(root, '../old-')), name))
  }
  spawnSync('sync')
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

/** Runs the contenders in turn, several times over, and gives each one's medians. */
export function inTurn(contenders, runs) {
  const samples = contenders.map(() => [])
  for (let run = 0; run < runs; run++) {
    for (const [index, { root, command, before = makeCold }] of contenders.entries()) {
      before(root, run)
      samples[index].push(measure(command, root))
    }
  }
  return contenders.map(({ name }, index) => ({
    name,
    runs: samples[index].map(({ seconds }) => seconds),
    seconds: median(samples[index].map(({ seconds }) => seconds)),
    megabytes: median(samples[index].map(({ megabytes }) => megabytes)),
  }))
}

/** Prints each result, and `ours` as a ratio to each peer: of the medians, and in the run that was worst for ours. */
export function report(title, ours, ...peers) {
  const memory = (number, unit, digits) => (Number.isNaN(number) ? '' : `, ${number.toFixed(digits)}${unit}`)
  const own = ({ name, seconds, megabytes }) =>
    `  ${name.padEnd(24)}${seconds.toFixed(3).padStart(8)} s${memory(megabytes, ' MB', 0)}`
  console.log(`\n${title}\n${own(ours)}`)
  for (const peer of peers.filter(Boolean)) {
    const worst = Math.max(...ours.runs.map((seconds, run) => seconds / peer.runs[run]))
    console.log(
      `${own(peer).padEnd(48)}ratio: ${(ours.seconds / peer.seconds).toFixed(2)} × the time (worst ${worst.toFixed(2)})${memory(ours.megabytes / peer.megabytes, ' × the memory', 2)}`,
    )
  }
}
