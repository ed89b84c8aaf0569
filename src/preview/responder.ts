import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Connect, ViteDevServer } from 'vite'
import { rootOf } from '../config/public-url.ts'
import { Failure, messagesOf } from '../messages/message.ts'
import type { Entry } from '../site/entries.ts'
import { folderOf } from '../system/paths.ts'
import { escapeText } from '../text/escape.ts'
import { decodePath, encodePath, foldersAbove, indexesOf, outputOfPath, splitUrl } from '../text/url.ts'
import type { LiveSite } from './live-site.ts'
import { isInterruption } from './module-run.ts'
import { errorPage } from './overlay.ts'
import { contentTypeOf, redirect, sendContent, sendFile } from './send.ts'
import { errorsIn, type Snapshot } from './snapshot.ts'

export interface ServedPage {
  html: string
  entry: Entry
  snapshot: Snapshot
  request: IncomingMessage
}

export interface ResponderOptions {
  server: ViteDevServer
  live: LiveSite
  /** Adds to a page whatever it needs in the browser. */
  dress(page: ServedPage): string | Promise<string>
}

/** A request, as the site sees it. */
export interface Visit {
  request: IncomingMessage
  response: ServerResponse
  snapshot: Snapshot
  /** Where the site's root is on this server. */
  base: string
  /** From the site's root, decoded. Undefined when the URL lies outside the base. */
  path: string | undefined
  query: string
}

/** Resolves to whether it has answered. */
export type Step = (visit: Visit) => boolean | Promise<boolean>

const MOST_SUGGESTED = 20

export function clientUrlOf({ config }: ViteDevServer): string {
  return `${config.base.replace(/\/$/, '')}/@vite/client`
}

/** Answers requests from a live site, for `htmledit serve` and for Vite's dev server alike. */
export class Responder {
  readonly #options: ResponderOptions

  constructor(options: ResponderOptions) {
    this.#options = options
  }

  /**
   * Tries the steps in turn. While the site cannot be opened, `whenBroken` says whether to show why,
   * or to pass the request on, as Vite's client must still be served.
   */
  middleware(whenBroken: 'show' | 'pass', ...steps: Step[]): Connect.NextHandleFunction {
    const { live, server } = this.#options
    const answer = async (request: Connect.IncomingMessage, response: ServerResponse): Promise<boolean> => {
      if (request.method !== 'GET' && request.method !== 'HEAD') return false
      let snapshot: Snapshot | undefined
      try {
        snapshot = await live.snapshot()
        const visit = visitOf(request, response, snapshot, server.config.base)
        for (const step of steps) if (await step(visit)) return true
        return false
      } catch (thrown) {
        const messages = messagesOf(thrown)
        const reporter = snapshot ?? live
        reporter.report(messages)
        // The site has changed meanwhile.
        if (messages.some(isInterruption) || snapshot?.isSuperseded) return answer(request, response)
        if (!snapshot && whenBroken === 'pass') return false
        const root = live.project?.config.root ?? server.config.root
        return this.#send(response, 'error.html', errorPage(messages, root, clientUrlOf(server)), 500)
      }
    }
    return (request, response, next) =>
      void answer(request, response).then((isDone) => isDone || next(), next)
  }

  /** Goes before the others, and has the site look at its files when a browser opens a page. */
  readonly catchUp: Connect.NextHandleFunction = (request, _response, next) => {
    if (/^(?:document|iframe)$/.test(String(request.headers['sec-fetch-dest'] ?? 'document')))
      this.#options.live.catchUp()
    next()
  }

  /** The pages and files of the index. */
  readonly listed: Step = async (visit) => {
    const { request, response, snapshot, base, path, query } = visit
    if (path === undefined) return this.#redirectIntoBase(visit)
    const { index } = snapshot.site
    const folderIndex = indexesOf(path).find((file) => index.entryForOutput(file) || snapshot.assetAt(file))
    const output = outputOfPath(path) === path ? path : (folderIndex ?? outputOfPath(path))
    const entry = index.entryForOutput(output)
    if (entry) return this.page(visit, entry, 200)
    const asset = snapshot.assetAt(output)
    if (asset?.value !== undefined) return this.#send(response, output, asset.value)
    if (asset) await sendFile(request, this.#withHeaders(response), asset.file)
    else if (folderIndex) redirect(response, `${base}${encodePath(path)}/${query}`)
    else return false
    return true
  }

  /** The files of the `finish` hooks: the feed, the sitemap, redirects and any module's. */
  readonly emitted: Step = async ({ response, snapshot, base, path, query }) => {
    if (path === undefined) return false
    const output = outputOfPath(path)
    const content = await snapshot.emitted(output)
    if (content !== undefined) return this.#send(response, output, content)
    if (!(await snapshot.finishFor(output)).emitted.has(`${path}/index.html`)) return false
    redirect(response, `${base}${encodePath(path)}/${query}`)
    return true
  }

  /** The nearest 404.html, unless an error may be why the file is missing. */
  readonly notFound: Step = async (visit) => {
    const { request, response, snapshot, path = '' } = visit
    const faults = [...snapshot.faultsOf(), ...errorsIn((await snapshot.finishFor(path)).messages)]
    if (faults.length > 0) throw new Failure(faults)
    for (const output of notFoundPagesFor(path)) {
      const entry = snapshot.site.index.entryForOutput(output)
      if (entry) return this.page(visit, entry, 404)
    }
    // The home page may be the very one that is missing.
    const suggested = snapshot.site.index.pages
      .toSorted((a, b) => a.url.length - b.url.length)
      .slice(0, MOST_SUGGESTED)
    const links = suggested.map(
      ({ url, title }) => `<li><a href="${visit.base}${url.slice(1)}">${escapeText(title)}</a></li>`,
    )
    const html = `<!doctype html>
<meta name="color-scheme" content="light dark">
<title>Not found</title>
<script type="module" src="${clientUrlOf(this.#options.server)}"></script>
<h1>Not found</h1>
<p>This site has no ${escapeText(decodePath(splitUrl(urlOf(request))[0]))}. Some pages that it has:</p>
<ul>${links.join('')}</ul>
`
    return this.#send(response, '404.html', html, 404)
  }

  async page({ request, response, snapshot }: Visit, entry: Entry, status: number): Promise<true> {
    this.#options.live.noteRead(entry.file)
    const faults = snapshot.faultsOf(entry)
    if (faults.length > 0) throw new Failure(faults)
    const { text, messages, spelled } = await snapshot.render(entry)
    snapshot.report(messages, entry.page.source)
    if (text === undefined) throw new Failure(errorsIn(messages))
    const { output } = entry.page
    const isHtml = contentTypeOf(output) === 'text/html'
    const content = isHtml ? await this.#options.dress({ html: text, entry, snapshot, request }) : text
    if (!spelled) return this.#send(response, output, content, status)
    const { speller } = spelled
    sendContent(this.#withHeaders(response), output, speller.encode(content), status, speller.encoding)
    return true
  }

  #redirectIntoBase({ request, response, base, query }: Visit): boolean {
    const [pathname] = splitUrl(urlOf(request))
    // Under a base of Vite's, the rest of the server may belong to a proxy or to the host app.
    const ownsRoot = this.#options.server.config.base === '/'
    if (`${pathname}/` !== base && !(ownsRoot && pathname === '/')) return false
    redirect(response, base + query)
    return true
  }

  #send(response: ServerResponse, name: string, content: string | Uint8Array, status?: number): true {
    sendContent(this.#withHeaders(response), name, content, status)
    return true
  }

  #withHeaders(response: ServerResponse): ServerResponse {
    for (const [name, value] of Object.entries(this.#options.server.config.server.headers ?? {}))
      if (value !== undefined) response.setHeader(name, value)
    return response
  }
}

/** Where a 404 page for this path may be, nearest first. */
export function notFoundPagesFor(path: string): string[] {
  return [...[...foldersAbove(folderOf(path))].reverse().map((folder) => `${folder}/404.html`), '404.html']
}

/** As the browser sent it: Vite takes the base off `url`, and points it at fallback pages. */
export function urlOf(request: Connect.IncomingMessage): string {
  return request.originalUrl ?? request.url ?? '/'
}

/** A URL's decoded path below `base`, or undefined when it lies outside. */
export function pathBelow(base: string, url: string): string | undefined {
  const [path, prefix] = [decodePath(splitUrl(url)[0]), decodePath(base)]
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined
}

function visitOf(
  request: IncomingMessage,
  response: ServerResponse,
  snapshot: Snapshot,
  viteBase: string,
): Visit {
  const url = urlOf(request)
  const base = viteBase === '/' ? rootOf(snapshot.site.config) : viteBase
  return { request, response, snapshot, base, path: pathBelow(base, url), query: splitUrl(url)[1] }
}
