import { resolve } from 'node:path'
import { type Command, InvalidArgumentError } from 'commander'
import type { ResolvedConfig } from '../../config/settings.ts'
import type { Lines } from '../../edit/passage/passage.ts'
import type { Message } from '../../messages/message.ts'
import { pathFrom } from '../../system/paths.ts'
import { withConfigFlag, withEncodingFlag } from '../flags.ts'
import { printMessages } from '../report.ts'

export interface ProjectFlags {
  config?: string
  encoding?: string
}

export function withProjectFlags(command: Command): Command {
  return withEncodingFlag(withConfigFlag(command))
}

export function withLinesFlag(command: Command): Command {
  return command.option('--lines <A-B>', 'change only these lines', linesOf)
}

function linesOf(typed: string): Lines {
  const [, from, dash, to] = /^(\d*)(-?)(\d*)$/.exec(typed) ?? []
  const first = Number(from || 1)
  const last = dash ? Number(to || Number.POSITIVE_INFINITY) : first
  if ((from || to) && first >= 1 && last >= first) return [first, last]
  throw new InvalidArgumentError('Give the first and last line, as in 10-20; or 10, 10- or -20.')
}

/** The project's settings. No module is loaded, as no page is rendered. */
export async function configFor({ config, encoding }: ProjectFlags): Promise<ResolvedConfig> {
  const { loadConfig } = await import('../../config/load.ts')
  return (await loadConfig({ config, overrides: { encoding } })).config
}

/** From the current folder, so that an editor can open it. */
export function shownPath(path: string, root = '.'): string {
  return pathFrom('.', resolve(root, path))
}

/** Prints the messages, and says whether any is an error. */
export function reportFaults(messages: readonly Message[], root: string): boolean {
  printMessages(messages, root)
  return messages.some(({ severity }) => severity === 'error')
}
