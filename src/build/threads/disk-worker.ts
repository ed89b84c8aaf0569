import { type MessagePort, parentPort, workerData } from 'node:worker_threads'
import { fastParser } from '../../markup/markdown/satteri.ts'
import { Writer } from '../../output/writer.ts'
import type { DiskOrder } from './disk-thread.ts'
import { parseAhead } from './parse-ahead.ts'
import { readAhead } from './read-ahead.ts'

const port = parentPort as MessagePort
let writer: Writer | undefined

if (workerData.isEarly) {
  // ICU's tables are loaded once for the whole process, and nearly every layout has a date.
  new Intl.DateTimeFormat('en-US', { dateStyle: 'full' }).format(0)
  fastParser()
}

port.on('message', (order: DiskOrder) => {
  if (order.kind === 'read') {
    const read = readAhead(order.paths)
    port.postMessage(read, [read.buffer])
  } else if (order.kind === 'parse') {
    const parsed = parseAhead(order.buffer, order.spans)
    port.postMessage(parsed, [parsed.buffer, parsed.sources])
  } else {
    writer ??= new Writer(order.out, order.scratch)
    port.postMessage(
      order.requests.map(([path, start, end, owner]) =>
        writer?.write(path, new Uint8Array(order.buffer, start, end - start), owner),
      ),
    )
  }
})
