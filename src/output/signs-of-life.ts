import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { hostname, uptime } from 'node:os'
import { basename, join } from 'node:path'
import { threadId, Worker } from 'node:worker_threads'
import { hashOf, statOf } from '../system/fingerprint.ts'
import { ifDiskAllows } from '../system/state.ts'

/*
 * A process id means nothing outside its container, and a timer stops while a module works. So on Linux a
 * build listens on a socket in its claim: the kernel answers for it while it lives, however busy it is, and
 * refuses once it is dead. Where that cannot be asked, as from another machine, a heartbeat decides.
 */

const BEAT_MS = 1000
const LONGEST_SILENCE_MS = 8000
// A process id can be reused, so a claim that has been idle this long is dead whatever its id says.
const LONGEST_IDLE_MS = 15 * 60_000
const HEARTBEAT = `
  const claim = require('node:worker_threads').workerData
  setInterval(() => require('node:fs').utimes(claim, new Date(), new Date(), () => {}), ${BEAT_MS})`

const held = new Set<string>()

interface Machine {
  /** Linux only. The containers of one machine share it. */
  bootId?: string
  /** Process ids can be compared where this is the same. */
  idSpace: string
}

let known: Machine | undefined

function machine(): Machine {
  const short = (text: string) => hashOf(text).replaceAll('-', '_').slice(0, 12)
  try {
    if (known) return known
    const bootId = short(readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'))
    known = { bootId, idSpace: short(bootId + readlinkSync('/proc/self/ns/pid')) }
  } catch {
    known = { idSpace: short(hostname()) }
  }
  return known
}

/** The first release reads the first two parts, and writes only three. */
export function claimName(): string {
  return `${process.pid}-${threadId}-${Math.random().toString(36).slice(2)}-${machine().idSpace}`
}

/** Lets other builds see that a claim's owner lives, until the returned function is called. */
export function showLife(claim: string): () => void {
  held.add(claim)
  const stopListening = listenIn(claim)
  let heart: Worker | undefined
  const startHeart = () => {
    try {
      heart = new Worker(HEARTBEAT, { eval: true, workerData: claim, execArgv: [], env: {} })
      heart.on('error', () => {}).unref()
    } catch {
      // Threads may be forbidden. The other signs remain.
    }
  }
  // A small build is over before this. One with no socket, in what may be a container, cannot wait.
  const timer = setTimeout(startHeart, BEAT_MS).unref()
  if (!stopListening && machine().bootId) {
    clearTimeout(timer)
    startHeart()
  }
  return () => {
    held.delete(claim)
    clearTimeout(timer)
    void heart?.terminate()
    stopListening?.()
  }
}

/** Tells whether a claim's owner lives. Silence is timed from call to call, as two machines' clocks may differ. */
export function lifeTester(): (claim: string) => Promise<boolean> {
  const lastSeen = new Map<string, { touched: number; at: number }>()
  return async (claim) => {
    const answer = held.has(claim) || (await knock(claim))
    if (answer !== undefined) return answer
    const { bootId, idSpace } = machine()
    const [pid, thread, , space] = basename(claim).split('-')
    const isOwn = Number(pid) === process.pid && Number(thread) === threadId
    if ((space ?? idSpace) === idSpace && (isOwn || !isRunning(Number(pid)))) return false

    const touched = lastTouched(claim)
    const idle = Date.now() - touched
    if (idle > LONGEST_IDLE_MS) return false
    // With no containers, an id that has been in use since the machine started is good evidence.
    if (!bootId && (space ?? idSpace) === idSpace) return idle < uptime() * 1000
    const seen = lastSeen.get(claim)
    if (seen?.touched === touched) return performance.now() - seen.at < LONGEST_SILENCE_MS
    lastSeen.set(claim, { touched, at: performance.now() })
    return true
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0)
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** Each file that a build writes touches a folder in its claim. */
function lastTouched(claim: string): number {
  const paths = [claim]
  ifDiskAllows(() => paths.push(...readdirSync(claim).map((name) => join(claim, name))))
  return Math.max(...paths.map((path) => statOf(path)?.mtimeMs ?? 0))
}

/**
 * A socket's path may have only 107 bytes, so it goes by way of the open folder. Its name holds the kernel and
 * the mount, since from any other a live socket refuses too.
 */
function socketIn(claim: string): { path: string; close(): void } | undefined {
  const { bootId } = machine()
  if (!bootId) return undefined
  try {
    const folder = openSync(claim, 'r')
    return {
      path: `/proc/self/fd/${folder}/${bootId}-${fstatSync(folder).dev}`,
      close: () => closeSync(folder),
    }
  } catch {
    return undefined
  }
}

/** Gives the way to stop, or undefined on a disk that has no sockets. */
function listenIn(claim: string): (() => void) | undefined {
  const socket = socketIn(claim)
  if (!socket) return undefined
  const server = createServer((visitor) => visitor.destroy()).on('error', () => {})
  ifDiskAllows(() => server.listen({ path: socket.path, exclusive: true, writableAll: true }).unref())
  if (!server.listening) return void socket.close()
  return () => {
    server.close()
    socket.close()
  }
}

/** Whether the claim's socket has a listener, or undefined if that cannot be told. */
async function knock(claim: string): Promise<boolean | undefined> {
  const socket = socketIn(claim)
  if (!socket) return undefined
  const visitor = connect(socket.path)
  const code = await new Promise((settle) => {
    visitor.on('connect', settle).on('error', ({ code }: NodeJS.ErrnoException) => settle(code))
  })
  visitor.destroy()
  socket.close()
  // EAGAIN: the owner is so busy that its queue has filled.
  if (code === undefined || code === 'EAGAIN') return true
  return code === 'ECONNREFUSED' ? false : undefined
}
