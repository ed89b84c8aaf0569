import { extname, join } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import type { Message } from '../../messages/message.ts'
import { byCodeUnit, pathFrom } from '../../system/paths.ts'
import { looseKey } from '../../text/keys.ts'
import { listFiles } from '../discover.ts'
import { DATA_ENDING } from './read-data.ts'

/** A file or a folder under the data folder. */
export interface DataNode {
  /** A file's is without its ending. */
  name: string
  /** Absolute. */
  file: string
  /** Of a folder: the names that lead to it, each with a slash after it. */
  path: string
  /** It is a data file, or a folder with one in it. */
  isData: boolean
  /** Of a folder: what it holds, by loose name. */
  members?: Map<string, DataNode[]>
  /** Why it was left out. */
  fault?: Message
}

/** The data folder's names. No file is read. */
export function listDataFolder(config: ResolvedConfig): DataNode {
  const top: DataNode = { name: 'data', file: config.data, path: '', isData: true, members: new Map() }
  // A symlink may lead anywhere in the data folder, even when that lies outside the project.
  const reach = { ...config, templates: config.data }
  const { files, messages } = listFiles(config.data, reach, ({ file }) => file === config.out)
  const add = (file: string, fault?: Message) => {
    const steps = pathFrom(config.data, file).split('/')
    const isData = DATA_ENDING.test(file) || (fault !== undefined && !extname(file))
    let at = top
    for (const step of steps.slice(0, -1)) {
      const name = step.normalize()
      at = memberOf(at, {
        name,
        file: join(at.file, step),
        path: `${at.path}${name}/`,
        isData,
        members: new Map(),
      })
      at.isData ||= isData
    }
    const name = (steps.at(-1) as string).replace(/\.[^.]*$/, '').normalize()
    memberOf(at, { name, file, path: '', isData, ...(fault ? { fault } : {}) })
  }
  for (const { file } of files) add(file)
  for (const fault of messages) {
    const file = join(config.root, fault.file ?? '')
    if (file === config.data) top.fault = fault
    else add(file, fault)
  }
  return top
}

function memberOf({ members }: DataNode, node: DataNode): DataNode {
  const key = looseKey(node.name)
  const named = members?.get(key) ?? []
  const known = named.find(({ file }) => file === node.file)
  if (!known) members?.set(key, [...named, node])
  return known ?? node
}

/** The data in a folder, with part-2 before part-10. */
export function dataIn({ members }: DataNode): DataNode[] {
  return [...(members?.values() ?? [])]
    .flat()
    .filter(({ isData }) => isData)
    .map((node) => ({
      node,
      key: node.name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(16, '0')),
    }))
    .sort((a, b) => byCodeUnit(a.key, b.key))
    .map(({ node }) => node)
}

/** The data that a name may stand for in a folder. Of `a-b` and `a_b`, the one that is spelled so wins. */
export function claimantsOf(name: string, { members }: DataNode): DataNode[] {
  const near = members?.get(looseKey(name))?.filter(({ isData }) => isData) ?? []
  const same = near.filter((node) => node.name.toLowerCase() === name.normalize().toLowerCase())
  return same.length > 0 ? same : near
}
