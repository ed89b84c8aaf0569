import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { pipeline } from 'node:stream'
import { hashOf, signatureOf } from '../system/fingerprint.ts'

const ENDINGS_BY_TYPE = {
  'application/atom+xml': 'atom',
  'application/json': 'json map',
  'application/manifest+json': 'webmanifest',
  'application/pdf': 'pdf',
  'application/rss+xml': 'rss',
  'application/wasm': 'wasm',
  'application/xhtml+xml': 'xhtml',
  'application/xml': 'xml xsl xslt',
  'application/zip': 'zip',
  'audio/flac': 'flac',
  'audio/mp4': 'm4a',
  'audio/mpeg': 'mp3',
  'audio/ogg': 'oga ogg opus',
  'audio/wav': 'wav',
  'font/otf': 'otf',
  'font/ttf': 'ttf',
  'font/woff': 'woff',
  'font/woff2': 'woff2',
  'image/apng': 'apng',
  'image/avif': 'avif',
  'image/bmp': 'bmp',
  'image/gif': 'gif',
  'image/jpeg': 'jpeg jpg',
  'image/jxl': 'jxl',
  'image/png': 'png',
  'image/svg+xml': 'svg',
  'image/webp': 'webp',
  'image/x-icon': 'ico',
  'text/calendar': 'ics',
  'text/css': 'css',
  'text/csv': 'csv',
  'text/html': 'htm html shtm shtml',
  'text/javascript': 'cjs js mjs',
  'text/plain': 'markdown md txt',
  'text/vtt': 'vtt',
  'video/mp4': 'm4v mp4',
  'video/ogg': 'ogv',
  'video/quicktime': 'mov',
  'video/webm': 'webm',
}

const types = new Map<string, string>(
  Object.entries(ENDINGS_BY_TYPE).flatMap(([type, endings]) =>
    endings.split(' ').map((ending) => [`.${ending}`, type] as const),
  ),
)

export function contentTypeOf(path: string): string {
  return types.get(extname(path).toLowerCase()) ?? 'application/octet-stream'
}

/** `name` gives the content's type by its ending. */
export function sendContent(
  response: ServerResponse,
  name: string,
  content: string | Uint8Array,
  status = 200,
  charset: string | undefined = typeof content === 'string' ? 'utf-8' : undefined,
): void {
  response.writeHead(status, {
    'Content-Type': contentTypeOf(name) + (charset ? `; charset=${charset}` : ''),
    'Content-Length': Buffer.byteLength(content),
    'Cache-Control': 'no-cache',
  })
  response.end(content)
}

/** Temporary, since a browser would remember a permanent one for every site later served on this port. */
export function redirect(response: ServerResponse, location: string): void {
  response.writeHead(302, { Location: location }).end()
}

/** Sends a file as it is, or the range of it that a media player asks for. */
export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: string,
): Promise<void> {
  const stats = await stat(file)
  const { size } = stats
  const headers = {
    'Content-Type': contentTypeOf(file),
    'Cache-Control': 'no-cache',
    'Accept-Ranges': 'bytes',
    ETag: `"${hashOf(signatureOf(stats))}"`,
  }
  if (request.headers['if-none-match'] === headers.ETag) return void response.writeHead(304, headers).end()

  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? []
  const start = from ? Number(from) : to ? Math.max(0, size - Number(to)) : 0
  const end = from && to ? Math.min(Number(to), size - 1) : size - 1
  if (!from && !to) response.writeHead(200, { ...headers, 'Content-Length': size })
  else if (start > end) response.writeHead(416, { 'Content-Range': `bytes */${size}` })
  else {
    const range = { 'Content-Range': `bytes ${start}-${end}/${size}`, 'Content-Length': end - start + 1 }
    response.writeHead(206, { ...headers, ...range })
  }
  if (request.method === 'HEAD' || start > end) response.end()
  // A browser that has seen enough just hangs up, which is no fault.
  else pipeline(createReadStream(file, { start, end }), response, () => {})
}
