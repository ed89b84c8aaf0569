import type { VFile } from 'vfile'
import type { Origin } from '../markup/origin.ts'
import { type Message, offsetAt, type Place, placeOf } from '../messages/message.ts'
import { CONFIG_MODULE, type Instance } from '../modules/runtime.ts'
import type { Locator } from '../project/run-step.ts'

/** Takes the messages that a module's plugins have put on a file, whose text starts at `start` in its origin. */
export function takeMessages(
  file: VFile,
  instance: Instance,
  { origin, start, placeAt }: { origin: Origin; start: number; placeAt: Locator | undefined },
): Message[] {
  return file.messages.splice(0).map(({ fatal, reason, ruleId, line, column, place, note }) => {
    const offset = (place && 'start' in place ? place.start : place)?.offset
    let at: Place = { file: origin.file }
    // A rehype plugin's lines are those of the expanded page, which nobody wrote.
    if (placeAt) at = offset === undefined ? at : placeAt(offset)
    else if (line) at = placeOf(origin.file, origin.text, offsetAt(origin.text, line, column ?? 1, start))
    return {
      severity: fatal ? 'error' : fatal === false ? 'warning' : 'note',
      code: ruleId ?? (fatal ? 'module-error' : 'module-message'),
      message: instance.module.name === CONFIG_MODULE ? reason : `${instance.label}: ${reason}`,
      ...(note ? { fix: note } : {}),
      ...at,
    }
  })
}
