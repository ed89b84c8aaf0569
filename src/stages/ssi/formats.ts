import type { DateTime } from 'luxon'

const COMPOSED: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
}
const NAMES: Record<string, string> = { a: 'ccc', A: 'cccc', b: 'LLL', B: 'LLLL', h: 'LLL', z: 'ZZZ' }
const MOST_WIDTH = 1024

/** C's strftime with the GNU flags, in English, as a server has it. */
export function strftime(format: string, date: DateTime, zoneName?: string): string {
  return format.replace(
    /%([-_0^#]*)(\d*)[EO]?([a-z%])/gi,
    (all, flags: string, digits: string, letter: string) => {
      const number = numberFor(letter, date)
      const text = number ? String(number[0]) : textFor(letter, date, zoneName)
      if (text === undefined) return all
      const padding = flags.replace(/[\^#]/g, '').at(-1)
      const usual = padding === '-' ? 0 : (number?.[1] ?? 0)
      const isZeroed = padding ? padding === '0' : number && !'ekls'.includes(letter)
      const padded = text.padStart(
        Math.min(MOST_WIDTH, Math.max(usual, Number(digits))),
        isZeroed ? '0' : ' ',
      )
      if (flags.includes('#') && 'pZ'.includes(letter)) return padded.toLowerCase()
      return /[\^#]/.test(flags) ? padded.toUpperCase() : padded
    },
  )
}

function numberFor(letter: string, date: DateTime): [value: number, width: number] | undefined {
  const { year, month, day, hour, minute, second, ordinal, weekday, weekYear, weekNumber } = date
  const numbers: Record<string, [number, number]> = {
    C: [Math.floor(year / 100), 2],
    d: [day, 2],
    e: [day, 2],
    g: [weekYear % 100, 2],
    G: [weekYear, 1],
    H: [hour, 2],
    I: [hour % 12 || 12, 2],
    j: [ordinal, 3],
    k: [hour, 2],
    l: [hour % 12 || 12, 2],
    m: [month, 2],
    M: [minute, 2],
    s: [date.toUnixInteger(), 1],
    S: [second, 2],
    u: [weekday, 1],
    U: [Math.floor((ordinal + 6 - (weekday % 7)) / 7), 2],
    V: [weekNumber, 2],
    w: [weekday % 7, 1],
    W: [Math.floor((ordinal + 7 - weekday) / 7), 2],
    y: [year % 100, 2],
    Y: [year, 1],
  }
  return numbers[letter]
}

function textFor(letter: string, date: DateTime, zoneName: string | undefined): string | undefined {
  const [composed, name] = [COMPOSED[letter], NAMES[letter]]
  if (composed) return strftime(composed, date)
  if (name) return date.toFormat(name, { locale: 'en-US' })
  if (letter === 'Z') return zoneName ?? abbreviationOf(date)
  const half = date.hour < 12 ? 'AM' : 'PM'
  return { n: '\n', t: '\t', '%': '%', p: half, P: half.toLowerCase() }[letter]
}

/** ICU has a zone's letters only in the English of the place. */
function abbreviationOf(date: DateTime): string {
  for (const locale of ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'en-CA']) {
    const name = date.setLocale(locale).offsetNameShort ?? ''
    if (/^[A-Z]+$/.test(name)) return name
  }
  return date.toFormat('ZZZ').replace(/00$/, '')
}

/** A size in four characters, such as `1.5K` or ` 12M`. */
export function abbreviatedSize(bytes: number): string {
  if (bytes < 973) return `${bytes} `.padStart(4)
  let size = bytes / 1024
  let unit = 0
  for (; size >= 973; unit++) size = Math.floor(size) / 1024
  return `${size < 9.95 ? size.toFixed(1) : Math.round(size)}${'KMGTP'[unit]}`.padStart(4)
}
