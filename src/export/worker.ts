import { type MessagePort, parentPort, workerData } from 'node:worker_threads'
import { Failure } from '../config/message.ts'
import { drain } from './batches.ts'
import { Builder } from './builder.ts'
import { openProject } from './project.ts'
import { type SourcePage, scanFile } from './scan.ts'
import { Site } from './site.ts'
import type { Entry } from './site-index.ts'
import { exportPage } from './tasks.ts'
import type { Order, Report, WorkerSetup } from './threads.ts'
import { Writer } from './writer.ts'

const port = parentPort as MessagePort
const { request, key, profile } = workerData as WorkerSetup
const aborter = new AbortController()
const send = (report: Report) => port.postMessage(report)
const deliver = (start: number, results: unknown[]) => send({ start, results })

/** A config or module that cannot run in a thread is no fault: the main thread then does the work. */
function standAside(thrown: unknown): undefined {
  if (!(thrown instanceof Failure)) throw thrown
  return undefined
}

const project = await openProject(request).catch(standAside)
const builder =
  project?.key === key
    ? new Builder(project, { profile, signal: aborter.signal, onLog: (log) => send({ log }) })
    : undefined
let site: Site | undefined

async function follow(order: Order): Promise<void> {
  if (order.kind === 'close') {
    const exits = (await builder?.runtime.close()) ?? []
    const { messages = [], instances = [] } = builder?.runtime ?? {}
    const times = instances.map(({ module, time }): [string, number] => [module.name, time])
    return send({ messages: [...messages, ...exits], facts: site?.facts.fromDisk() ?? [], times })
  }
  if (!builder || order.kind === 'abort') return
  const { config } = builder.project
  if (order.kind === 'scan')
    return drain(order.queue, (index) => scanFile(order.pages[index] as SourcePage, config), deliver)

  const hasBooted = await builder.runtime.boot(({ isPure }) => isPure).then(() => true, standAside)
  if (!hasBooted || Atomics.load(order.queue.counter, 0) >= order.queue.length) return
  const current = new Site(builder, order.index, order.clock)
  const writer = order.scratch ? new Writer(config.out, order.scratch) : undefined
  site = current
  const entryAt = (index: number) => order.index.entries[order.entries[index] as number] as Entry
  return drain(
    order.queue,
    (index) => exportPage(current, entryAt(index), writer, { pureOnly: true }),
    deliver,
  )
}

let previous = Promise.resolve()
port.on('message', (order: Order) => {
  if (order.kind === 'abort') aborter.abort()
  previous = previous.then(async () => {
    // While the port holds the thread open, a hook that can never settle would go unnoticed.
    port.unref()
    await follow(order)
    port.ref()
  })
})
