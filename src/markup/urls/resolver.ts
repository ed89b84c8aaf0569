import { rootOf } from '../../config/public-url.ts'
import type { ResolvedConfig } from '../../config/settings.ts'
import { folderOf } from '../../system/paths.ts'
import { decodePath, encodePath, isSitePath, resolvePath, splitUrl } from '../../text/url.ts'
import { isStartOf, type Node } from '../tree.ts'

type Resolver = (url: string) => [target: string, fragment: string] | undefined

// A root-absolute URL with nothing to decode or resolve.
const SIMPLE = /^\/((?:\w[\w.-]*\/)*(?:\w[\w.-]*)?)(?:#([\w-]*))?$/

/** Resolves a URL of a finished page as a browser would, to a path from the site's root. */
export function resolverFor(
  nodes: Node[],
  { page, config }: { page: { output: string }; config: ResolvedConfig },
): Resolver {
  const prefix = rootOf(config)
  // These are paths on the server, less the first slash.
  const root = prefix === '/' ? '' : prefix.replace(/^(?:https?:\/\/[^/]+)?\//i, '')
  const own = root + encodePath(page.output)
  const local = (url: string) => (url.startsWith(prefix) ? `/${root}${url.slice(prefix.length)}` : url)
  const base = nodes.find((node) => isStartOf(node, 'base') && node.get('href'))
  const baseUrl = base?.type === 'startTag' ? local(base.get('href') ?? '') : undefined
  if (baseUrl && !isSitePath(baseUrl)) return () => undefined
  const document = baseUrl ? resolvePath(folderOf(own), splitUrl(baseUrl)[0]) : own

  return (typed) => {
    const simple = root === '' && SIMPLE.exec(typed)
    if (simple) return [simple[1] as string, simple[2] ?? '']
    const url = local(typed)
    if (!isSitePath(url) && !url.startsWith('#')) return undefined
    const [path, suffix] = splitUrl(url)

    const onServer = path ? resolvePath(folderOf(document), path) : document
    const isInSite = `${onServer}/`.startsWith(root)
    return [
      decodePath(isInSite ? onServer.slice(root.length) : `../${onServer}`),
      /#(.*?)(?::~:|$)/s.exec(suffix)?.[1] ?? '',
    ]
  }
}
