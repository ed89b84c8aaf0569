import { type EntityNode, placeOfEntity } from '../../markup/entity-spans.ts'
import { isBlank } from '../../markup/tree.ts'
import { note, warning } from '../../messages/message.ts'
import { isYes } from '../../source/page.ts'
import type { Expansion, Host, Phrase, Scope } from '../host.ts'
import { asText } from '../landing/markup.ts'
import { isDataName, rootOf } from '../look-up.ts'
import { clockEntities, isKeyOfItem } from '../names.ts'
import { compare } from './compare.ts'
import { type Condition, conditionOf, type Test } from './parse.ts'
import { Reading, read } from './reading.ts'

// These are missing, and so false, in a template that is also used outside a list.
const SOMETIMES_THERE = /^(?:loop|group|content)$/
const TODAY = /^date(?:\.(?:long|short|abbr))?$/
const LIKE_NAME = /^(?:page|site|item|args|data|loop|group)\.[a-z_][\w.-]*$/i

export function namesValue(name: string, scope: Scope, host: Host): boolean {
  return isDataName(name, scope, host) || SOMETIMES_THERE.test(rootOf(name))
}

/** Whether a condition holds. It goes no further than it must. */
export async function holds(
  phrase: Phrase,
  entity: EntityNode,
  scope: Scope,
  expansion: Expansion,
): Promise<boolean> {
  const judge = new Judge(conditionOf(phrase, entity), entity, expansion)
  for (const test of judge.condition.flat()) {
    const [name] = test.name
    if (test.name.length === 1 && typeof name === 'string' && !judge.isName(name, scope)) return false
  }
  alternatives: for (const tests of judge.condition) {
    for (const test of tests) {
      const name = await judge.nameOf(test, scope)
      if (!judge.isName(name, scope)) return false
      const left = await judge.left(name, scope)
      if (!judge.passes(test, left, test.verb && (await judge.right(test, scope)))) continue alternatives
    }
    return true
  }
  return false
}

/** The steps of judging one entity's condition, which a list takes for many items. */
export class Judge {
  readonly condition: Condition
  readonly #entity: EntityNode
  readonly #expansion: Expansion
  hasReported = false
  #hasWarned = false

  constructor(condition: Condition, entity: EntityNode, expansion: Expansion) {
    this.condition = condition
    this.#entity = entity
    this.#expansion = expansion
  }

  async nameOf({ name }: Test, scope: Scope): Promise<string> {
    return name.length === 1 && typeof name[0] === 'string'
      ? name[0]
      : asText(await this.#expansion.say(name, scope))
  }

  /** Warns of one that is not. */
  isName(name: string, scope: Scope): boolean {
    if (namesValue(name, scope, this.#expansion.host)) return true
    this.report(warning, `In this condition, "${name}" names no value.`, this.#fixForName(name, scope))
    return false
  }

  #fixForName(name: string, scope: Scope): string {
    const [part] = this.condition[0]?.[0]?.name ?? []
    if (typeof part === 'object' && part.name === 'count')
      return 'To show something when a list is empty, put &else; in its body.'
    if (isKeyOfItem(name, scope, this.#expansion.host)) return `Write item.${name}.`
    if (clockEntities.has(name))
      return 'Name a value first, and put today after it, as in page.ends above &date;.'
    return part === name || typeof part !== 'string'
      ? `Name a value of page, site, data, args or item, as in page.${/^[a-z]\w*$/i.test(name) ? name : 'draft'}, with no & before it.`
      : 'Name a value such as page.draft, or quote a text that has "and" or "or" in it.'
  }

  async left(name: string, scope: Scope): Promise<Reading> {
    const { host } = this.#expansion
    if (name === 'content' && !scope.locals?.has(name)) {
      const content = await scope.content?.(true)
      return new Reading(content && (asText(content) || !(content.nodes ?? []).every(isBlank)), host)
    }
    const reading = await read(name, this.#entity, scope, host)
    const fix = reading.value === undefined && /^data\.[^[]*$/.test(name) && reading.found?.fix?.()
    if (fix) this.report(note, `${name} has no value.`, fix)
    return reading
  }

  /** A date stays a date, which its words in the page's language would not. */
  async right({ text, isQuoted }: Test, scope: Scope): Promise<Reading> {
    const { host } = this.#expansion
    const [part, more] = text
    if (typeof part === 'string' && !more && !isQuoted && LIKE_NAME.test(part))
      this.report(
        note,
        `This compares with the text "${part}".`,
        `Write &${part}; for its value, or quote it.`,
      )
    if (typeof part === 'object' && !more && !part.typed.endsWith(');') && !host.definitionOf(part.name)) {
      if (TODAY.test(part.name)) return new Reading(host.formatNow('iso', undefined), host)
      const reading = isDataName(part.name, scope, host)
        ? await read(part.name, part, scope, host)
        : undefined
      if (reading?.found?.form === '') return reading
    }
    return new Reading(asText(await this.#expansion.say(text, scope)), host)
  }

  passes({ verb, isNegated }: Test, left: Reading, right: Reading | undefined): boolean {
    const result = verb && right ? compare(left, verb, right, this.#expansion.host) : isYes(left.value)
    if (result === undefined && !this.#hasWarned) {
      this.#hasWarned = true
      const message = `"${left.text}" is neither above nor below "${right?.text}".`
      this.report(warning, message, 'Give two numbers, such as 9.5, or two dates, such as 1995-04-23.')
    }
    return (result ?? false) !== isNegated
  }

  report(say: typeof note, message: string, fix: string): void {
    this.hasReported = true
    this.#expansion.host.report(say('bad-argument', message, fix, placeOfEntity(this.#entity)))
  }
}
