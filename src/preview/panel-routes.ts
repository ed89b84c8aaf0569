import { randomBytes, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { fileURLToPath } from 'node:url'
import type { Connect } from 'vite'
import { saveKeywords } from '../edit/keywords/save-keywords.ts'
import { Failure, messagesOf } from '../messages/message.ts'
import { MessageList } from '../messages/message-list.ts'
import { silencerOf } from '../project/silence.ts'
import type { Entry } from '../site/entries.ts'
import { statOf } from '../system/fingerprint.ts'
import { entryUrl } from '../system/own-files.ts'
import { pathFrom } from '../system/paths.ts'
import { listOf } from '../text/list.ts'
import { markupOf } from './inject.ts'
import type { LiveSite } from './live-site.ts'
import { isInterruption } from './module-run.ts'
import type { PageReport } from './panel/server.ts'
import { sendContent, sendFile } from './send.ts'
import type { Snapshot } from './snapshot.ts'
import type { SiteWatcher } from './watch.ts'

const FOLDER = '/__htmledit/'
const SCRIPT = fileURLToPath(entryUrl('panel'))
const LONGEST_BODY = 65_536

type Answer = [status: number, body: PageReport | { keywords: string[] } | { error: string }]

/** Tells the paths that a page may link to although they are not the site's. */
type ElsewhereFor = (entry: Entry, snapshot: Snapshot) => Promise<(path: string) => boolean>

/** The server's side of the panel: its script, a report on a page, and the saving of keywords. */
export class PanelRoutes {
  readonly #live: LiveSite
  readonly #watcher: SiteWatcher
  readonly #elsewhereFor: ElsewhereFor | undefined
  readonly #token = randomBytes(24).toString('base64url')

  constructor(live: LiveSite, watcher: SiteWatcher, elsewhereFor?: ElsewhereFor) {
    this.#elsewhereFor = elsewhereFor
    this.#live = live
    this.#watcher = watcher
  }

  scriptFor({ page }: Entry): string {
    const attrs = {
      type: 'module',
      src: `${FOLDER}panel.js`,
      'data-page': page.path,
      'data-token': this.#token,
    }
    return markupOf({ tag: 'script', attrs })
  }

  readonly middleware: Connect.NextHandleFunction = (request, response, next) => {
    if (request.url?.startsWith(FOLDER)) this.#respond(request, response).catch(next)
    else next()
  }

  async #respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost')
    const route = `${request.method} ${pathname.slice(FOLDER.length)}`
    if (route === 'GET panel.js') return sendFile(request, response, SCRIPT)
    const [status, body] = await this.#answer(route, searchParams.get('page') ?? '', request).catch(
      (thrown): Answer => [409, { error: new Failure(messagesOf(thrown)).message }],
    )
    sendContent(response, 'answer.json', JSON.stringify(body), status)
  }

  async #answer(route: string, path: string, request: IncomingMessage): Promise<Answer> {
    if (route !== 'GET report' && route !== 'PUT keywords') return [404, { error: 'There is no such route.' }]
    if (!this.#hasToken(request) || (route === 'PUT keywords' && !isSameOrigin(request)))
      return [403, { error: 'Only a page from this server may ask that. Reload the page.' }]
    const snapshot = await this.#live.snapshot()
    const entry = snapshot.site.index.entryAt(path)
    if (!entry) return [404, { error: 'This is not a page of the site.' }]
    if (route === 'GET report')
      return [200, await reportOn(entry, snapshot, await this.#elsewhereFor?.(entry, snapshot))]

    if (entry.value !== undefined) return [409, { error: 'A module generates this page, so it has no file.' }]
    const keywords = await keywordsIn(request)
    if (!keywords) return [400, { error: 'Send a list of keywords, as JSON.' }]
    saveKeywords(entry.file, snapshot.site.config, keywords)
    this.#watcher.acceptOwnWrite(entry.file)
    return [200, { keywords }]
  }

  #hasToken({ headers }: IncomingMessage): boolean {
    const [given, wanted] = [Buffer.from(String(headers['x-htmledit-token'])), Buffer.from(this.#token)]
    return given.length === wanted.length && timingSafeEqual(given, wanted)
  }
}

function isSameOrigin({ headers: { origin = '', host } }: IncomingMessage): boolean {
  return URL.canParse(origin) && new URL(origin).host === host
}

async function keywordsIn(request: IncomingMessage): Promise<string[] | undefined> {
  let body = ''
  for await (const chunk of request.setEncoding('utf8')) if (body.length <= LONGEST_BODY) body += chunk
  try {
    const list: unknown = body.length > LONGEST_BODY ? undefined : JSON.parse(body)
    return Array.isArray(list) && list.every((item) => typeof item === 'string') ? listOf(list) : undefined
  } catch {
    return undefined
  }
}

async function reportOn(
  entry: Entry,
  snapshot: Snapshot,
  isElsewhere?: (path: string) => boolean,
): Promise<PageReport> {
  const { page } = entry
  const rendered = await snapshot.rendered(entry)
  const finished = await snapshot.finish()
  const files = [...new Set(rendered.files)]
    .filter((file) => file !== entry.file && statOf(file))
    .map((file) => pathFrom(snapshot.site.config.root, file))
  const sources = new Set(snapshot.site.index.data.entries.map((other) => other.page.source))
  const messages = new MessageList(silencerOf(snapshot.site.config))
  // Of the whole site's messages, all but those of other pages.
  messages.add(
    [...snapshot.messages, ...finished.messages].filter(
      ({ file = '' }) => file === page.source || !sources.has(file),
    ),
  )
  messages.add([...rendered.messages, ...(await snapshot.check([page], isElsewhere))], page.source)
  return {
    source: page.source,
    isGenerated: entry.value !== undefined,
    files,
    messages: messages.toArray().filter((message) => !isInterruption(message)),
    keywords: listOf(page.data.keywords),
  }
}
