import { didYouMean, fail } from 'htmledit/module'
import { Branches } from './branches.ts'
import { codingsOf } from './codings.ts'
import { holds } from './condition.ts'
import { type Directive, Fault } from './directives.ts'
import type { Expansion, Source } from './expansion.ts'
import { abbreviatedSize, strftime } from './formats.ts'
import { match, Runaway } from './patterns.ts'
import type { At } from './server.ts'
import { findTarget, isProgram, notRun, type Target } from './targets.ts'
import { isOfRequest, USUAL_TIME_FORMAT } from './variables.ts'

type Attribute = [name: string, value: string]

const ATTRIBUTES = new Map([
  ['include', ['virtual', 'file', 'onerror']],
  ['echo', ['var', 'encoding', 'decoding']],
  ['set', ['var', 'value', 'encoding', 'decoding']],
  ['config', ['timefmt', 'sizefmt', 'errmsg', 'echomsg']],
  ['flastmod', ['virtual', 'file']],
  ['fsize', ['virtual', 'file']],
  ['printenv', []],
])
const NAMES = [...ATTRIBUTES.keys(), 'if', 'elif', 'else', 'endif', 'comment']
const VARIABLE = /\\\$|\$(?:\{([^}]*)(\}?)|(\w+))/g

/** Carries out a file's directives, and adds the result to the expansion. */
export function interpret(source: Source, expansion: Expansion): void {
  new Interpreter(source, expansion).run()
}

/** Settings, captures and conditions belong to one file. */
class Interpreter {
  readonly #source: Source
  readonly #expansion: Expansion
  readonly #branches = new Branches()
  readonly #config = {
    timefmt: USUAL_TIME_FORMAT,
    sizefmt: 'abbrev',
    errmsg: '[an error occurred while processing this directive]',
    echomsg: '(none)',
  }
  #captures: (string | undefined)[] | undefined
  /** The directive that is being carried out. */
  #at!: At

  constructor(source: Source, expansion: Expansion) {
    this.#source = source
    this.#expansion = expansion
  }

  run(): void {
    const source = this.#source
    let offset = source.start
    const copyTo = (end: number) => {
      if (this.#branches.isShown && end > offset)
        this.#expansion.stretches.push({ text: source.text.slice(offset, end), source, offset })
    }
    for (const directive of source.directives) {
      copyTo(directive.start)
      offset = directive.end
      this.#at = source.placeOf(directive)
      try {
        this.#follow(directive)
      } catch (thrown) {
        if (!(thrown instanceof Fault)) throw thrown
        this.#warn(thrown)
        this.#print(this.#config.errmsg)
      }
    }
    copyTo(source.text.length)
    for (const directive of this.#branches.open) {
      this.#at = source.placeOf(directive)
      this.#warn(new Fault('This #if does not end in its file.', 'Add <!--#endif -->.'))
    }
  }

  #follow(directive: Directive): void {
    const { name, isClosed } = directive
    if (!isClosed)
      throw new Fault(
        'This directive never ends, and takes the rest of the file with it.',
        'Close its quotes, and end it with a space and -->.',
      )
    if (/^(?:elif|else|endif)$/.test(name) && this.#branches.open.length === 0)
      this.#warn(new Fault(`This #${name} has no #if in its file.`, 'Remove it, or add the #if.'))
    if (this.#branches.follow(directive, (expression) => this.#judge(expression))) return
    if (!this.#branches.isShown || name === 'comment') return
    if (name === 'exec') throw notRun('#exec')
    const attributes = this.#attributesOf(directive)
    if (name === 'include') this.#include(attributes)
    else if (name === 'config') this.#configure(attributes)
    else if (name === 'echo' || name === 'set') this.#echoOrSet(name, attributes)
    else if (name === 'printenv') this.#printVariables(attributes)
    else for (const [kind, path] of attributes) this.#describe(name, this.#find(kind, path))
  }

  /** One at a time, since each has its effect before the next is looked at. */
  *#attributesOf({ name, attributes }: Directive): Generator<Attribute> {
    const known = ATTRIBUTES.get(name)
    if (!known) {
      const fix =
        didYouMean(name, NAMES, (each) => `#${each}`) ?? 'If it is a comment, put a space before the #.'
      throw new Fault(`There is no directive #${name.slice(0, 40)}.`, fix)
    }
    const usage = `Write <!--#${name} ${known
      .slice(0, name === 'set' ? 2 : 1)
      .map((key) => `${key}="…" `)
      .join('')}-->.`
    if (attributes.length < (name === 'set' ? 2 : Math.min(1, known.length)))
      throw new Fault(`#${name} lacks an attribute.`, usage)
    for (const [key, value] of attributes) {
      if (value === undefined) {
        if (/[^-]/.test(key))
          this.#warn(
            new Fault(`"${key.slice(0, 40)}" has no value, so the directive is read no further.`, usage),
          )
        return
      }
      if (!known.includes(key))
        throw new Fault(`#${name} has no attribute "${key.slice(0, 40)}".`, didYouMean(key, known) ?? usage)
      yield [key, this.#substitute(value)]
    }
  }

  #include(attributes: Iterable<Attribute>): void {
    let fault: Fault | undefined
    for (const [kind, typed] of attributes) {
      if (fault && kind !== 'onerror') break
      if (!fault && kind === 'onerror') continue
      try {
        const { path, query, file } = this.#find(fault ? 'virtual' : kind, typed)
        if (isProgram(path)) throw notRun(path)
        if (query !== undefined) this.#expansion.variables.setQuery(query)
        this.#expansion.within(path, file.read, this.#at, (source) => interpret(source, this.#expansion))
        fault = undefined
      } catch (thrown) {
        if (!(thrown instanceof Fault)) throw thrown
        fault = thrown
      }
    }
    if (fault) throw fault
  }

  #find(kind: string, typed: string): Target {
    return findTarget(kind, typed, this.#source.path, this.#expansion.server, this.#at)
  }

  #describe(name: string, { file }: Target): void {
    const { timefmt, sizefmt } = this.#config
    if (name === 'flastmod') this.#print(strftime(timefmt, file.modified()))
    else this.#print(sizefmt === 'bytes' ? file.size().toLocaleString('en-US') : abbreviatedSize(file.size()))
  }

  #configure(attributes: Iterable<Attribute>): void {
    for (const [key, value] of attributes) {
      if (key === 'sizefmt' && value !== 'bytes' && value !== 'abbrev')
        throw new Fault(`There is no sizefmt "${value.slice(0, 40)}".`, 'Write bytes or abbrev.')
      if (key === 'timefmt') this.#expansion.variables.setTimeFormat(value)
      Object.assign(this.#config, { [key]: value })
    }
  }

  #echoOrSet(directive: 'echo' | 'set', attributes: Iterable<Attribute>): void {
    const wanted = { decoding: 'none', encoding: directive === 'echo' ? 'entity' : 'none' }
    let name: string | undefined
    for (const [key, value] of attributes) {
      if (key === 'encoding' || key === 'decoding') wanted[key] = value
      else if (directive === 'echo') this.#echo(value, wanted)
      else if (key === 'var') name = value
      else if (name === undefined) throw new Fault('This value comes before its var.', 'Put var first.')
      else this.#expansion.variables.set(name, this.#recode(value, wanted))
    }
  }

  #echo(name: string, wanted: Record<'encoding' | 'decoding', string>): void {
    const { variables, server } = this.#expansion
    const value = this.#valueOf(name)
    this.#print(value === undefined ? this.#config.echomsg : this.#recode(value, wanted))
    if (value !== undefined || this.#config.echomsg !== '(none)' || isOfRequest(name)) return
    server.warn(`The variable ${name.slice(0, 40)} is not set, so the page shows "(none)".`, {
      code: 'missing-value',
      fix: didYouMean(name.toUpperCase(), variables.names()) ?? 'Give it a value with #set.',
      at: this.#at,
      severity: 'note',
    })
  }

  #printVariables(attributes: Iterable<Attribute>): void {
    Array.from(attributes)
    const asText = (text: string) => this.#recode(text, { decoding: 'none', encoding: 'entity' })
    for (const name of this.#expansion.variables.names())
      this.#print(`${asText(name)}=${asText(this.#valueOf(name) ?? '')}\n`)
    this.#warn(
      new Fault(
        "#printenv lists only the page's own variables, since there is no request.",
        'Remove it.',
        'needs-server',
      ),
    )
  }

  #recode(value: string, wanted: Record<'encoding' | 'decoding', string>): string {
    return codingsOf(wanted).reduce((text, coding) => {
      this.#expansion.spend(text.length, this.#at)
      return coding(text, this.#expansion.server.charset)
    }, value)
  }

  #judge(expression: string): boolean {
    const matches = (pattern: string, text: string) => {
      this.#captures = match(pattern, text)
      return this.#captures !== undefined
    }
    try {
      return holds(expression, { substitute: (text) => this.#substitute(text), matches })
    } catch (thrown) {
      if (!(thrown instanceof Runaway)) throw thrown
      const fix = 'Take out a repeat that stands inside another, as in (a+)+.'
      fail('This is past the limit of a second for a regular expression.', {
        code: 'limit-exceeded',
        fix,
        at: this.#at,
      })
    }
  }

  #substitute(text: string): string {
    return text.replace(VARIABLE, (all, braced?: string, closer?: string, bare?: string) => {
      if (closer === '') this.#warn(new Fault('A variable here lacks its closing }.', 'Add it.'))
      const name = braced ?? bare
      if (!name) return all.replace('\\', '')
      const value = (closer !== '' && this.#valueOf(name)) || ''
      this.#expansion.spend(value.length, this.#at)
      return value
    })
  }

  #valueOf(name: string): string | undefined {
    return /^\d$/.test(name) ? this.#captures?.[Number(name)] : this.#expansion.variables.get(name, this.#at)
  }

  #print(text: string): void {
    this.#expansion.spend(text.length, this.#at)
    this.#expansion.stretches.push({ text, offset: -1 })
  }

  #warn({ message, fix, code }: Fault): void {
    this.#expansion.server.warn(message, { code, fix, at: this.#at })
  }
}
