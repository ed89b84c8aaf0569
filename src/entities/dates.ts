import { DateTime, FixedOffsetZone } from 'luxon'
import type { ResolvedConfig } from '../config/settings.ts'
import { error, Failure, type Place, Refusal } from '../messages/message.ts'

export interface DateZone {
  zone: string
  /** With no zone in the config, a date keeps the offset that it was typed with. */
  keepsOffset: boolean
}

export interface Clock extends DateZone {
  /** The build's one instant, in milliseconds. */
  instant: number
}

const styles: Record<string, Intl.DateTimeFormatOptions> = {
  '': DateTime.DATE_HUGE,
  long: DateTime.DATE_HUGE,
  short: { dateStyle: 'short' },
  abbr: DateTime.DATE_MED_WITH_WEEKDAY,
  time: DateTime.TIME_SIMPLE,
  'time.short': DateTime.TIME_SIMPLE,
  'time.long': DateTime.TIME_WITH_SECONDS,
}

/** What may follow a date's name, as in `&page.date.long;`. */
export const dateForms: string[] = [...Object.keys(styles), 'iso', 'year', 'month']

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const TIME =
  /(?:T|,?\s+(?:at\s+)?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap]m)?\s*(z|utc|gmt|[+-]\d\d?(?::?\d\d)?)?$/i

export function readClock({ timeZone }: ResolvedConfig): Clock {
  const epoch = process.env.SOURCE_DATE_EPOCH?.trim()
  const keepsOffset = timeZone === undefined
  if (!epoch) return { instant: Date.now(), zone: timeZone ?? 'system', keepsOffset }
  if (/^-?\d{1,12}$/.test(epoch))
    return { instant: Number(epoch) * 1000, zone: timeZone ?? 'UTC', keepsOffset }
  const fix = 'Set it to whole seconds since 1970, or unset it.'
  throw new Refusal(error('bad-config', `SOURCE_DATE_EPOCH cannot be "${epoch}".`, fix))
}

export function nowOf({ instant, zone }: Clock, locale: string): DateTime {
  return DateTime.fromMillis(instant, { zone, locale })
}

export function formatDate(date: DateTime, locale: string, form: string, pattern?: string): string {
  if (!pattern && form === 'iso') return date.toISODate() ?? ''
  if (!pattern && form === 'year') return String(date.year)
  if (!pattern && form === 'month') return date.toFormat('LLLL', { locale })
  const text = pattern ? date.toFormat(pattern, { locale }) : date.toLocaleString(styles[form], { locale })
  // ICU puts U+202F before AM/PM in some versions only.
  return text.replaceAll('\u202F', ' ')
}

export function isoOf(date: DateTime): string {
  return date.startOf('second').toISO({ suppressMilliseconds: true }) as string
}

/** Whether a value is a date even when nothing asks for one. */
export function isPlainlyDate(value: unknown): boolean {
  if (typeof value === 'string') return /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d?:\d\d[\d:. ZT+-]*$)/.test(value)
  return value instanceof Date || DateTime.isDateTime(value)
}

/** A date as people type it. With no offset, its fields stay as typed. `place` is asked for only on failure. */
export function readDate(value: unknown, { zone, keepsOffset }: DateZone, place: () => Place): DateTime {
  const instant = value instanceof Date || DateTime.isDateTime(value) ? value.valueOf() : Number.NaN
  if (!Number.isNaN(instant)) return DateTime.fromMillis(instant, { zone, locale: 'en-US' })

  const typed = String(value).slice(0, 100).replace(/\s+/g, ' ').trim()
  const time = TIME.exec(typed)
  const day = dayOf(time ? typed.slice(0, time.index) : typed, place)
  const [, hour = 0, minute = 0, second = 0, fraction = '', half, offset] = time ?? []
  const fields = {
    ...day,
    hour: half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour),
    minute: Number(minute),
    second: Number(second),
    millisecond: Number(fraction.padEnd(3, '0').slice(0, 3)),
  }
  const inZone = (name: string | FixedOffsetZone) =>
    DateTime.fromObject(fields, { zone: name, locale: 'en-US' })
  const asTyped = day && inZone(offset ? offsetZone(offset) : zone)
  const date = offset && !keepsOffset ? asTyped?.setZone(zone) : asTyped
  if (!date?.isValid)
    throw new Failure(error('bad-date', `"${typed}" is not a date.`, 'Write it like 1995-04-23.', place()))
  // The zone skips this hour when its clocks go forward.
  return !offset && date.hour !== fields.hour ? inZone(FixedOffsetZone.instance(date.offset)) : date
}

function offsetZone(offset: string): FixedOffsetZone {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(offset) ?? []
  return FixedOffsetZone.instance((sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)))
}

function dayOf(typed: string, place: () => Place): { year: number; month: number; day: number } | undefined {
  const of = (year: unknown, month: unknown, day: unknown) => ({
    year: Number(year),
    month: Number(month),
    day: Number(day),
  })
  const yearFirst = /^(\d{4})([-/.]?)(\d\d?)\2(\d\d?)$/.exec(typed)
  if (yearFirst && (yearFirst[2] || typed.length === 8)) return of(yearFirst[1], yearFirst[3], yearFirst[4])

  const [, first, separator, second, year] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/.exec(typed) ?? []
  if (year) {
    const [dayFirst, monthFirst] = [of(year, second, first), of(year, first, second)]
    // Nobody writes the month first with dots.
    if (separator === '.' || dayFirst.day > 12 || dayFirst.day === dayFirst.month) return dayFirst
    if (monthFirst.day > 12) return monthFirst
    const [a, b] = [dayFirst, monthFirst].map((day) => DateTime.fromObject(day, { locale: 'en-US' }))
    const message = `"${typed}" is ambiguous: it could be ${a?.toFormat('d MMMM')} or ${b?.toFormat('MMMM d')}.`
    throw new Failure(
      error('ambiguous-date', message, `Write ${a?.toISODate()} or ${b?.toISODate()}.`, place()),
    )
  }

  const words = typed.toLowerCase().replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /, '')
  const named =
    /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<name>[a-z]{3,})\.?,?[ -](?<year>\d{4})$/.exec(words) ??
    /^(?<name>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/.exec(words)
  const month = MONTHS.findIndex((name) => named && name.startsWith(named.groups?.name ?? '')) + 1
  return month ? of(named?.groups?.year, month, named?.groups?.day) : undefined
}
