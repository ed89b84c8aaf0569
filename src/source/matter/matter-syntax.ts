import { offsetAt, reasonOf, warning } from '../../messages/message.ts'
import { lazy } from '../../system/lazy.ts'
import type { Syntax } from './fences.ts'
import { parseStrictly, parseYaml } from './parse-yaml.ts'
import { type Parsed, type Values, withPlainSpaces } from './parsed.ts'

const toml = lazy<typeof import('smol-toml')>('smol-toml')

export function parseMatter(source: string, syntax: Syntax, file: string): Parsed {
  if (syntax === 'yaml') return parseYaml(source, file)
  return syntax === 'toml' ? parseToml(source) : parseJson(source, file)
}

export function hasKeys(parsed: Parsed): parsed is Values & { data: Record<string, unknown> } {
  return 'data' in parsed && typeof parsed.data === 'object' && !!parsed.data && !Array.isArray(parsed.data)
}

/** Reads TOML between YAML's fences, or YAML between TOML's. */
export function parseOtherSyntax(source: string, syntax: Syntax, file: string): [Values, Syntax] | undefined {
  const other = syntax === 'yaml' ? 'toml' : 'yaml'
  // As YAML, a broken line of TOML with a colon in its text would be a key.
  if (other === 'yaml' && /^[\w."-]+\s*=/m.test(source)) return undefined
  const parsed = parseMatter(source, other, file)
  if (!hasKeys(parsed) || Object.keys(parsed.data).length === 0) return undefined
  const message = warning(
    'bad-front-matter',
    `This is ${other.toUpperCase()} between the fences of ${syntax.toUpperCase()}. It was read as ${other.toUpperCase()}.`,
    `Make both fences ${other === 'yaml' ? '---' : '+++'}.`,
  )
  return [{ data: parsed.data, remarks: [{ message, offset: 0 }, ...(parsed.remarks ?? [])] }, other]
}

export function likelyFix(source: string, offset: number, syntax: Syntax): string {
  const start = offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1
  const line = /.*/.exec(source.slice(start))?.[0] ?? ''
  if (syntax !== 'yaml' && /(?:^|[=:[{,])\s*[“”‘’]/.test(line)) return 'Use straight quotes: "text".'
  if (syntax === 'json') return 'Write each setting as "key": "value", with commas only between them.'
  if (syntax === 'toml') return 'Write each setting as key = "value", with text in double quotes.'
  if (/^ *\t/.test(line)) return 'Indent with spaces, not a tab.'
  if (/^\s*(?:--|\+\+|[–—])/m.test(source)) return 'End the front matter with a line of exactly ---.'
  const [, key, value] = /^\s*([\w-]+):\s+(.+)/.exec(line) ?? []
  if (!value) return 'Write each setting as `key: value`, with a space after the colon.'
  if (/^(?:"[^"]*|'[^']*|\[[^\]]*|\{[^}]*)$/.test(value))
    return `Close the ${value[0]} that this value opens.`
  if (/:(?:\s|$)|^["'[{@`%*&!|>]/.test(value))
    return `Put the value in quotes: ${key}: ${JSON.stringify(value)}`
  return 'Line each key up with its neighbours.'
}

function parseToml(source: string): Parsed {
  try {
    return { data: asTyped(toml().parse(withPlainSpaces(source), { integersAsBigInt: 'asNeeded' })) }
  } catch (thrown) {
    if (!(thrown instanceof toml().TomlError)) throw thrown
    const reason = thrown.message.replace(/^Invalid TOML document: |\n[\s\S]*/g, '')
    return { reason, offset: offsetAt(source, thrown.line, thrown.column) }
  }
}

/** JSON is YAML too, whose reader keeps long numbers exact and sees repeated keys. */
function parseJson(source: string, file: string): Parsed {
  try {
    JSON.parse(source)
  } catch (thrown) {
    const position = Number(/at position (\d+)/.exec(reasonOf(thrown))?.[1] ?? strayInJson(source))
    return {
      reason: 'it is not valid JSON',
      offset: Math.max(0, Math.min(position, source.trimEnd().length - 1)),
    }
  }
  return parseStrictly(source.replaceAll('\t', ' '), file, true)
}

/** Node names no position for a token that it does not expect: a word, or a comma with no value beside it. */
function strayInJson(source: string): number {
  const tokens = /"(?:[^"\\]|\\.)*"|[-+\d][-+.\de]*|true|false|null|([,:[]\s*,|[,:]\s*[\]}]|[^\s[\]{},:])/gi
  for (const { 1: stray, index } of source.matchAll(tokens)) if (stray) return index
  return source.length
}

/** As in YAML, a date stays a string, so that one with no offset prints as typed in every zone. */
function asTyped(value: unknown): unknown {
  if (value instanceof toml().TomlDate) return value.toISOString().replace('.000', '')
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)))
    return String(value)
  if (Array.isArray(value)) return value.map(asTyped)
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asTyped(item)]))
}
