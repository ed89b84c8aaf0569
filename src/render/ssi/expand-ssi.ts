import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DateTime } from 'luxon'
import type { ResolvedConfig } from '../../config/settings.ts'
import { moduleMessage } from '../../entities/context.ts'
import { nowOf, readClock } from '../../entities/dates.ts'
import type { Origin } from '../../markup/origin.ts'
import { error, Failure, type Message, messagesOf, placeAt } from '../../messages/message.ts'
import { isReachable } from '../../source/discover.ts'
import type { Original } from '../../source/encoding/respell.ts'
import { readSource } from '../../source/read-source.ts'
import { Expansion, sourceOf } from '../../stages/ssi/expansion.ts'
import { interpret } from '../../stages/ssi/interpreter.ts'
import type { Server } from '../../stages/ssi/server.ts'
import { statOf } from '../../system/fingerprint.ts'
import { realPath } from '../../system/paths.ts'
import { charsetOf, spellerFor, splicedText } from '../encoding/kept-encoding.ts'

export interface SsiOptions extends Pick<ResolvedConfig, 'encoding' | 'timeZone'> {
  /** The moment of the date variables, in milliseconds. Default: as in a build. */
  instant?: number
}

/**
 * The bytes that a server gives for one file of a folder, with no project and no build. `path` is from `root`,
 * with forward slashes, as are the files in messages. After an error there are no bytes.
 */
export function expandSsi(
  root: string,
  path: string,
  options: SsiOptions = {},
): { bytes?: Buffer; messages: Message[] } {
  const folder = realPath(root)
  const config = {
    ...options,
    root: folder,
    source: folder,
    templates: folder,
    locale: 'en-US',
  } as ResolvedConfig
  const messages: Message[] = []
  try {
    const file = join(folder, path)
    const bytes = readFileSync(file)
    if (!bytes.includes('<!--#') && !bytes.includes(0)) return { bytes, messages }
    const page = readSource(file, config)
    const originals = [page]
    const expansion = new Expansion(serverFor(path, originals, config, options, messages))
    const source = sourceOf(path, { origin: originOf(path, page.text), start: 0 })
    if (source.directives.length === 0) return { bytes, messages }
    interpret(source, expansion)
    const html = expansion.stretches.map(({ text }) => text).join('')
    return { bytes: spellerFor(html, originals, file, config).encode(html), messages }
  } catch (thrown) {
    return { messages: [...messages, ...messagesOf(thrown, path)] }
  }
}

function originOf(file: string, text: string): Origin {
  return { file, format: 'html', kind: 'page', text, folder: '' }
}

function serverFor(
  path: string,
  originals: Original[],
  config: ResolvedConfig,
  { instant }: SsiOptions,
  messages: Message[],
): Server {
  const clock = { ...readClock(config), ...(instant === undefined ? {} : { instant }) }
  const modified = (name: string) =>
    DateTime.fromMillis(Math.round(statOf(join(config.root, name))?.mtimeMs ?? 0), { zone: clock.zone })
  return {
    path,
    uri: `/${path}`,
    charset: charsetOf(originals[0]),
    now: () => nowOf(clock, 'en-US'),
    modified: () => modified(path),
    warn: (message, options) => void messages.push(moduleMessage(message, options, placeAt(options.at))),
    open(name, at) {
      const file = join(config.root, name)
      if (!isReachable(realPath(file), config)) {
        const message = `Cannot use ${name}: it is outside the site, or in a dot-file.`
        throw new Failure(error('outside-project', message, 'Copy the file into the site.', placeAt(at)))
      }
      const stats = statOf(file)
      if (!stats?.isFile()) return undefined
      const read = () => {
        const source = readSource(file, config)
        originals.push(source)
        return { origin: originOf(name, splicedText(source, originals[0])), start: 0 }
      }
      return { size: () => stats.size, modified: () => modified(name), read }
    },
  }
}
