import { decodeHTMLAttribute } from 'entities/decode'
import { type EntityNode, type EntitySpan, placeOfEntity } from '../markup/entity-spans.ts'
import type { Origin } from '../markup/origin.ts'
import type { StartTag } from '../markup/start-tag.ts'
import { holdsOneUrl } from '../markup/urls/attributes.ts'
import { type Message, note, warning } from '../messages/message.ts'
import { escapeAttribute } from '../text/escape.ts'
import type { Value } from './host.ts'
import { asText } from './landing/markup.ts'
import { inUrl, isScriptUrl, NEUTRAL_URL } from './landing/urls.ts'

// These attributes hold script and markup, where HTML escaping alone does not keep text as text.
export const HOLDS_CODE: RegExp = /^(?:on|srcdoc$)/

export interface AttributeHost {
  valueOf(entity: EntityNode): Promise<Value | undefined>
  isKnown(entity: EntityNode): boolean
  report(message: Message): void
  /** The script URLs that have come from data. */
  tainted: ReadonlySet<string>
}

/** Expands the entities in a tag's values, and reports those that stand where none is expanded. */
export async function expandAttributes(tag: StartTag, host: AttributeHost): Promise<void> {
  const spans = tag.entities ?? []
  const { attributes, value: source } = tag
  const leave = ({ entity }: EntitySpan, where: string, fix: string, say = note) => {
    if (!host.isKnown(entity)) return
    host.report(
      say('unexpanded-entity', `&${entity.name}; is not expanded ${where}.`, fix, placeOfEntity(entity)),
    )
  }
  const leaveOutsideValue = (span: EntitySpan) =>
    leave(
      span,
      "in a tag, outside an attribute's value",
      'Write it in a quoted value, as in class="&name;". Only &if(…);…&/if; may stand between attributes.',
      warning,
    )
  tag.entities = undefined
  let next = 0
  for (const [index, { name, start, end, quote }] of attributes.entries()) {
    let spelled = ''
    let done = start
    let origin: Origin | undefined
    let schemeFromData: EntityNode | undefined
    const isUrl = holdsOneUrl(tag, name)
    for (; next < spans.length && (spans[next] as EntitySpan).end <= end; next++) {
      const span = spans[next] as EntitySpan
      const { entity } = span
      if (span.start < start) leaveOutsideValue(span)
      // In `a&&page.x;` and `bits&mask;`, the & is the script's own.
      else if (
        HOLDS_CODE.test(name) &&
        (name === 'srcdoc' || !/[\w&)\]]/.test(source.charAt(span.start - 1)))
      )
        leave(
          span,
          `in ${name}, which holds code`,
          'Put it in a data- attribute, and read that in the script.',
        )
      const value = span.start < start || HOLDS_CODE.test(name) ? undefined : await host.valueOf(entity)
      if (!value) continue
      // A relative URL means what it meant where its value was written.
      if (span.start === start && !value.nodes) origin = value.origin
      spelled += source.slice(done, span.start)
      let text = asText(value)
      if (isUrl) {
        const before = decodeHTMLAttribute(spelled)
        const isData =
          (!value.nodes && value.isLookedUp && !entity.name.startsWith('args.')) || host.tainted.has(text)
        if (isData && text && !before.includes(':')) schemeFromData ??= entity
        text = inUrl(text, before, entity.name)
      }
      spelled += escapeAttribute(text, quote || '"')
      done = span.end
    }
    const attribute = tag.attributes[index]
    if (!attribute || done === start) continue
    spelled += source.slice(done, end)
    if (schemeFromData && isScriptUrl(decodeHTMLAttribute(spelled))) {
      const message = `&${schemeFromData.name}; gives a URL that would run a script, so ${NEUTRAL_URL} is written.`
      host.report(
        warning(
          'script-url',
          message,
          'Correct the value, or write the script in the tag itself.',
          placeOfEntity(schemeFromData),
        ),
      )
      spelled = NEUTRAL_URL
    }
    tag.write(attribute, spelled, origin)
  }
  for (const span of spans.slice(next)) leaveOutsideValue(span)
}
