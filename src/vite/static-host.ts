import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Connect, ResolvedConfig as ViteConfig } from 'vite'
import { notFoundPagesFor, pathBelow, urlOf } from '../preview/responder.ts'
import { redirect, sendContent } from '../preview/send.ts'
import { statOf } from '../system/fingerprint.ts'
import { isWithin } from '../system/paths.ts'
import { decodePath, encodePath, indexesOf, outputOfPath, splitUrl } from '../text/url.ts'

/** Makes `vite preview` answer as a static host does, for the URLs that Vite found no file for. */
export function staticHostFallback({ root, base, build }: ViteConfig): Connect.NextHandleFunction {
  const out = resolve(root, build.outDir)
  const exists = (path: string) => isWithin(out, join(out, path)) && statOf(join(out, path))?.isFile()
  return (request, response, next) => {
    const url = urlOf(request)
    const path = pathBelow(base, url)
    if (path === undefined || exists(decodePath(splitUrl(request.url ?? '')[0]))) return next()
    const index = indexesOf(path).find(exists)
    if (index && outputOfPath(path) !== path)
      return sendContent(response, index, readFileSync(join(out, index)))
    if (index && /^[^/].*(?<!\/)$/s.test(path))
      return redirect(response, `${base}${encodePath(path)}/${splitUrl(url)[1]}`)
    const page = notFoundPagesFor(path).find(exists)
    if (page) sendContent(response, page, readFileSync(join(out, page)), 404)
    else next()
  }
}
