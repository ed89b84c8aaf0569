type Edges = (from: string) => Iterable<string>

/** Each name that `start` leads to in one step or more, with the name from which it was first reached. */
function search(start: string, edges: Edges): Map<string, string> {
  const cameFrom = new Map<string, string>()
  const queue = [start]
  for (const name of queue) {
    for (const next of edges(name)) {
      if (cameFrom.has(next)) continue
      cameFrom.set(next, name)
      queue.push(next)
    }
  }
  return cameFrom
}

export function reachable(start: string, edges: Edges): Set<string> {
  return new Set(search(start, edges).keys())
}

/** The shortest path from `start` back to itself, with `start` at both ends. */
export function findCycle(start: string, edges: Edges): string[] | undefined {
  const cameFrom = search(start, edges)
  if (!cameFrom.has(start)) return undefined
  const path = [start]
  do path.unshift(cameFrom.get(path[0] as string) as string)
  while (path[0] !== start)
  return path
}
