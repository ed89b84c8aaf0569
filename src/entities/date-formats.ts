import { type EntityNode, placeOfEntity } from '../markup/entity-spans.ts'
import { type Message, note, warning } from '../messages/message.ts'
import { dateForms } from './dates.ts'
import type { Host } from './host.ts'

/** Another tool's way to write a date format. */
interface Dialect {
  name: string
  /** Matches what no format of ours has. */
  sign: RegExp
  token: RegExp
  /** Pairs of its token and ours. */
  pairs: string
}

const LONGEST_FORMAT = 200
const QUOTED = /('[^']*')/
const dialects: Dialect[] = [
  {
    name: 'strftime',
    sign: /%[-_:]?[A-Za-z]/,
    token: /(%[-_:]?[A-Za-z])/,
    pairs: `%Y=yyyy %y=yy %m=MM %-m=M %B=MMMM %b=MMM %h=MMM %d=dd %-d=d %e=d %A=EEEE %a=EEE %j=ooo %H=HH %-H=H %k=H
      %I=hh %-I=h %l=h %M=mm %S=ss %p=a %P=a %z=ZZZ %:z=ZZ %Z=ZZZZ %F=yyyy-MM-dd %T=HH:mm:ss %R=HH:mm %D=MM/dd/yy %s=X`,
  },
  {
    name: 'Go',
    // With a year of ours beside it, 2006 is only the start of a range.
    sign: /^(?!.*yy).*(?:2006|(?:15|3):04|\bJan(?:uary)?\b|\bMon(?:day)?\b|\b01[-/.]02\b|\b02[-/.]01\b)/,
    token: /(January|Jan|Monday|Mon|MST|PM|pm|[Z-]07:?00|2006|15|0[1-6]|_2|[1-5])/,
    pairs: `2006=yyyy 06=yy January=MMMM Jan=MMM 01=MM 1=M Monday=EEEE Mon=EEE 02=dd _2=d 2=d 15=HH 03=hh 3=h 04=mm 4=m
      05=ss 5=s PM=a pm=a MST=ZZZZ Z07:00=ZZ -07:00=ZZ Z0700=ZZZ -0700=ZZZ`,
  },
  {
    name: 'Moment',
    // D and DD are whole dates here, so they are wrong only beside a month or a year.
    sign: /YY|\bDo\b|\bd{3,4}\b|\bDD?\b.*(?:M|yy)|(?:M|yy).*(?<![A-Za-z])DD?(?![A-SU-Za-z])|MMDD|DDMM/,
    token: /(Do|Y+|y+|M+|D+|d+|H+|h+|m+|s+|S+|Z+|[Aa])/,
    pairs: `YYYY=yyyy YY=yy yyyy=yyyy yy=yy MMMM=MMMM MMM=MMM MM=MM M=M DD=dd D=d Do=d dddd=EEEE ddd=EEE dd=dd d=d HH=HH
      H=H hh=hh h=h mm=mm m=m ss=ss s=s SSS=SSS A=a a=a Z=ZZ ZZ=ZZZ`,
  },
  {
    name: 'PHP',
    sign: /^(?!.*y)(?:.*[^A-Za-z])?(?:Y|jS?|Ymd)(?![A-Za-z])/,
    token: /(jS|[A-Za-z])/,
    pairs: 'Y=yyyy F=MMMM M=MMM m=MM n=M d=dd j=d jS=d l=EEEE D=EEE H=HH G=H h=hh g=h i=mm s=ss A=a a=a',
  },
]
const MINUTES_IN_DATE = /(?<=[yd][-/., ]{0,2})m{1,4}(?![m:])|(?<![m:Hh])m{1,4}(?=[-/., ]{0,2}[yd])/g
const MONTH_IN_TIME = /(?<=[Hh]:)MM?(?!M)/g

// A format in a layout is met by every page.
const sound = new Set<string>()

/** Reports a format that does not print what it seems to. */
export function checkDateFormat(entity: EntityNode, pattern: string | undefined, host: Host): void {
  if (!pattern || sound.has(pattern)) return
  const fault = pattern.length > LONGEST_FORMAT ? undefined : faultOf(entity, pattern)
  if (fault) host.report(fault)
  else sound.add(pattern)
}

function faultOf(entity: EntityNode, pattern: string): Message | undefined {
  const write = (format: string) => `Write &${entity.name}(${format});.`
  if (dateForms.includes(pattern)) {
    const fix = `Write &${entity.name}.${pattern};.`
    return warning('bad-argument', `"${pattern}" is read as a date format.`, fix, placeOfEntity(entity))
  }
  const tokens = pattern.replace(/'[^']*'/g, ' ')
  const dialect = dialects.find(({ sign }) => sign.test(tokens))
  if (dialect) {
    const ours = translated(pattern, dialect)
    const fix = ours ? write(ours) : "Use luxon's tokens, as in yyyy-MM-dd or MMMM d, yyyy."
    const message = `"${pattern}" is a date format of ${dialect.name}, and prints something else here.`
    return warning('bad-argument', message, fix, placeOfEntity(entity))
  }
  const mended = withMonthsAndMinutes(pattern)
  if (mended === pattern) return undefined
  return note(
    'bad-argument',
    `In "${pattern}", m is the minute and M the month.`,
    write(mended),
    placeOfEntity(entity),
  )
}

function outsideQuotes(pattern: string, change: (part: string) => string): string {
  return pattern
    .split(QUOTED)
    .map((part, index) => (index % 2 ? part : change(part)))
    .join('')
}

function withMonthsAndMinutes(pattern: string): string {
  return outsideQuotes(pattern, (part) =>
    part
      .replace(MINUTES_IN_DATE, (token, at: number) =>
        /[Hh]\W?$/.test(part.slice(0, at)) ? token : token.toUpperCase(),
      )
      .replace(MONTH_IN_TIME, (token) => token.toLowerCase()),
  )
}

/** Undefined when a token has no equal. */
function translated(pattern: string, { token, pairs }: Dialect): string | undefined {
  const ours = new Map(pairs.split(/\s+/).map((pair) => pair.split('=') as [string, string]))
  let isWhole = true
  const format = outsideQuotes(pattern.replace(/\[([^\]]*)\]/g, "'$1'"), (part) =>
    part
      .split(token)
      .map((piece, index) => {
        if (index % 2 === 0) return piece.replace(/[A-Za-z]+/g, "'$&'")
        isWhole &&= ours.has(piece)
        return ours.get(piece)
      })
      .join(''),
  )
  return isWhole ? withMonthsAndMinutes(format) : undefined
}
