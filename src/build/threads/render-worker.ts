import { type MessagePort, parentPort, workerData } from 'node:worker_threads'
import { type SourcePage, scanFile } from '../../indexing/scan-page.ts'
import { Failure } from '../../messages/message.ts'
import { Writer } from '../../output/writer.ts'
import { openProject } from '../../project/open-project.ts'
import { RunningProject } from '../../project/running-project.ts'
import type { Entry } from '../../site/entries.ts'
import { Site } from '../../site/site.ts'
import { exportPage } from '../export-page.ts'
import { drain } from './batches.ts'
import type { Order, Report, WorkerSetup } from './render-threads.ts'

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
const running =
  project?.key === key
    ? new RunningProject(project, { profile, signal: aborter.signal, onLog: (log) => send({ log }) })
    : undefined
let site: Site | undefined

async function follow(order: Order): Promise<void> {
  if (order.kind === 'close') {
    const exits = (await running?.runtime.close()) ?? []
    const { messages = [], instances = [] } = running?.runtime ?? {}
    const times = instances.map(({ module, time }): [string, number] => [module.name, time])
    return send({ messages: [...messages, ...exits], facts: site?.facts.fromDisk() ?? [], times })
  }
  if (!running || order.kind === 'abort') return
  const { config } = running
  if (order.kind === 'scan')
    return drain(order.queue, (index) => scanFile(order.pages[index] as SourcePage, config), deliver)

  const hasBooted = await running.runtime.boot(({ isPure }) => isPure).then(() => true, standAside)
  if (!hasBooted || Atomics.load(order.queue.counter, 0) >= order.queue.length) return
  const current = new Site(running, order.index, order.clock)
  const writer = order.scratch ? new Writer(config.out, order.scratch) : undefined
  current.derived.isReadOnly = !writer
  site = current
  const entryAt = (index: number) => order.index.entries[order.entries[index] as number] as Entry
  return drain(
    order.queue,
    (index) =>
      exportPage(current, entryAt(index), writer, {
        pureOnly: true,
        memories: order.memories && [order.memories.file, order.memories.places[index]],
      }),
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
