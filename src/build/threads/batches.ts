import { setImmediate as nextTurn } from 'node:timers/promises'

/** Work that any thread may take a batch of. The counter is shared, so no thread waits to be given one. */
export interface Queue {
  /** The next item to take. */
  counter: Int32Array
  length: number
  batchSize: number
}

export function createQueue(length: number, threads: number): Queue {
  const batchSize = Math.max(1, Math.min(32, Math.floor(length / (threads * 4))))
  return { counter: new Int32Array(new SharedArrayBuffer(4)), length, batchSize }
}

/** Makes every thread stop after its current batch. It returns how many items have been taken. */
export function closeQueue({ counter, length }: Queue): number {
  return Math.min(length, Atomics.exchange(counter, 0, length))
}

export async function drain<Result>(
  { counter, length, batchSize }: Queue,
  work: (index: number) => Result | Promise<Result>,
  deliver: (start: number, results: Result[]) => void,
): Promise<void> {
  for (
    let start = Atomics.add(counter, 0, batchSize);
    start < length;
    start = Atomics.add(counter, 0, batchSize)
  ) {
    const results: Result[] = []
    for (let index = start; index < Math.min(length, start + batchSize); index++)
      results.push(await work(index))
    deliver(start, results)
    // Lets Ctrl-C and the other threads' results in.
    await nextTurn()
  }
}
