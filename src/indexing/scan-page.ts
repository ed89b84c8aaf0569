import type { ResolvedConfig } from '../config/settings.ts'
import { dialectOf } from '../markup/markdown/dialect/dialect.ts'
import type { Format } from '../markup/origin.ts'
import { formatOf } from '../markup/origin.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import { defaultsFor } from '../source/defaults.ts'
import type { FoundFile } from '../source/discover.ts'
import { type Decoded, isCleanUtf8 } from '../source/encoding/decode.ts'
import { readFrontMatter } from '../source/front-matter.ts'
import { flagOf, unlessBlank } from '../source/page.ts'
import { decodeSource, readSource, tidy } from '../source/read-source.ts'
import { type FoundTitle, findTitle, hasTitleByDirectives, TITLE_BY_DIRECTIVES } from '../source/title.ts'
import { detached, hashOf, settledSignatureOf } from '../system/fingerprint.ts'
import { includesIn } from './included-pages.ts'

/** What the index needs from one page's file. It is cached, and passed between threads. */
export interface Scan {
  /** Empty when the file must be read again next time. */
  signature: string
  hash: string
  /** Set unless the file is UTF-8 with nothing to correct, which is then not looked into again. */
  isUntidy?: true | undefined
  /** The front matter as JSON, so that no module can alter what is cached. Undefined when there is none. */
  matter?: string | undefined
  title?: FoundTitle | undefined
  /** The paths that its server-side includes name. */
  includes?: string[] | undefined
  messages?: Message[] | undefined
}

export interface SourcePage extends FoundFile {
  /** From the project root. */
  source: string
}

/** A file that has been read already. */
export interface Read extends Pick<Scan, 'signature' | 'hash'> {
  bytes: Buffer
}

export function scanFile({ path, file, source }: SourcePage, config: ResolvedConfig, read?: Read): Scan {
  const entities = defaultsFor(path, config)?.data.entities
  try {
    if (!read) {
      const whole = readSource(file, config, source)
      const known = { signature: settledSignatureOf(whole.stats), hash: hashOf(whole.bytes) }
      return scanText(known, whole, path, source, config, entities)
    }
    return scanText(read, decodeSource(read.bytes, file, config, source), path, source, config, entities)
  } catch (thrown) {
    return { signature: '', hash: '', messages: messagesOf(thrown, source) }
  }
}

export function scanGenerated(value: string, path: string, source: string, config: ResolvedConfig): Scan {
  const decoded = { text: value, encoding: 'utf-8', bom: 0, messages: [] }
  return scanText({ signature: '', hash: hashOf(value) }, decoded, path, source, config)
}

function scanText(
  { signature, hash }: Pick<Scan, 'signature' | 'hash'>,
  decoded: Pick<Decoded, 'text' | 'encoding' | 'bom' | 'messages'>,
  path: string,
  file: string,
  { markdown, ssi }: ResolvedConfig,
  entitiesByDefault?: unknown,
): Scan {
  const format = formatOf(path) as Format
  const { messages } = decoded
  const text = tidy(decoded.text, format)
  try {
    const { data, fences, messages: remarks } = readFrontMatter(text, file, format)
    const origin = {
      file,
      format,
      kind: 'page' as const,
      text,
      folder: '',
      dialect: markdown && dialectOf(markdown),
    }
    const title = givenTitle(data.title)
      ? undefined
      : ssi && format === 'html' && hasTitleByDirectives(text)
        ? { markup: TITLE_BY_DIRECTIVES }
        : detached(
            findTitle(
              origin,
              fences?.bodyStart ?? 0,
              flagOf(unlessBlank(data.entities) ?? entitiesByDefault) !== false,
            ),
          )
    return {
      signature,
      hash,
      isUntidy: text !== decoded.text || !isCleanUtf8(decoded) || undefined,
      matter: fences && JSON.stringify(data),
      title,
      ...(ssi ? { includes: detached(includesIn(text)) } : {}),
      messages: messages.length + remarks.length > 0 ? [...messages, ...remarks] : undefined,
    }
  } catch (thrown) {
    return { signature, hash, messages: [...messages, ...messagesOf(thrown, file)] }
  }
}

/** A page that is held back is unfinished, so only doubts about the reading that held it back are told. */
export function messagesWhenHeld({ messages = [] }: Scan): Message[] {
  return messages.filter(({ code }) => code === 'bad-front-matter')
}

export function givenTitle(value: unknown): string | undefined {
  return (value != null && typeof value !== 'object' && String(value).trim()) || undefined
}
