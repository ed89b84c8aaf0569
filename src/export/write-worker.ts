import { parentPort, workerData } from 'node:worker_threads'
import type { WriteRequest } from './write-thread.ts'
import { Writer } from './writer.ts'

const writer = new Writer(...(workerData as [out: string, scratch: string]))

parentPort?.on('message', (requests: WriteRequest[]) => {
  parentPort?.postMessage(requests.map((request) => writer.write(...request)))
})
