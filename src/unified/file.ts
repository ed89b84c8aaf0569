import type { VFile } from 'vfile'
import type { Data } from '../config/settings.ts'
import type { Message } from '../messages/message.ts'
import type { Position } from './syntax-tree.ts'

const FATAL = { error: true, warning: false, note: undefined }

/** The front matter, from where vfile-matter or Astro puts it. */
export function matterOf({ data }: VFile): Data {
  return { ...(data.astro as Data | undefined)?.frontmatter, ...data.matter }
}

export function addMessage(file: VFile, message: Message, place?: Position): VFile['messages'][number] {
  const added = file.message(message.message, { place, ruleId: message.code, source: 'htmledit' })
  added.fatal = FATAL[message.severity]
  added.note = message.fix
  return added
}
