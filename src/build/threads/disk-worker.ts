import { type MessagePort, parentPort } from 'node:worker_threads'
import { Writer } from '../../output/writer.ts'
import type { DiskOrder } from './disk-thread.ts'
import { readAhead } from './read-ahead.ts'

const port = parentPort as MessagePort
let writer: Writer | undefined

port.on('message', (order: DiskOrder) => {
  if (order.kind === 'read') {
    const read = readAhead(order.paths)
    port.postMessage(read, [read.buffer])
  } else {
    writer ??= new Writer(order.out, order.scratch)
    port.postMessage(order.requests.map((request) => writer?.write(...request)))
  }
})
