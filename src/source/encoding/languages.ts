/** How some languages were written before UTF-8. */
export interface Writing {
  /** Commonest first. */
  encodings: string[]
  /** By language: what its small letters beyond ASCII are, as the inside of a character class. */
  alphabets: Record<string, string>
}

const HAN = '\\p{sc=Han}'

export const WESTERN: Writing = {
  encodings: ['windows-1252', 'macintosh'],
  alphabets: {
    af: 'áéèêëíîïóôöúû',
    ca: 'àçèéíïòóúü',
    'da nb nn no': 'åæøéóò',
    de: 'äöüßé',
    ga: 'áéíóú',
    'es eu gl': 'áéíñóúü',
    'fi sv': 'åäöé',
    fo: 'áæðíóøúý',
    fr: 'àâæçèéêëîïôœùûüÿ',
    is: 'áæðéíóöúýþ',
    it: 'àèéìòóù',
    nl: 'áèéëíïóöü',
    pt: 'àáâãçéêíóôõúü',
    sq: 'çë',
  },
}

export const WRITINGS: readonly Writing[] = [
  WESTERN,
  {
    encodings: ['windows-1250', 'iso-8859-2'],
    alphabets: {
      cs: 'áčďéěíňóřšťúůýž',
      'hr bs sl sr': 'čćđšž',
      hu: 'áéíóöőúüű',
      pl: 'ąćęłńóśźż',
      ro: 'ăâîşţ',
      sk: 'áäčďéíĺľňóôŕšťúýž',
    },
  },
  { encodings: ['windows-1254'], alphabets: { tr: 'âçğıîöşûü' } },
  { encodings: ['windows-1257'], alphabets: { et: 'äõöüšž', lt: 'ąčęėįšūųž', lv: 'āčēģīķļņšūž' } },
  {
    encodings: ['windows-1251', 'koi8-r', 'koi8-u', 'ibm866', 'iso-8859-5', 'x-mac-cyrillic'],
    alphabets: { be: 'а-зй-шы-яёіў', 'ru bg': 'а-яё', 'sr mk': 'а-ик-шђјљњћџѓѕќ', uk: 'а-щьюяєіїґ' },
  },
  { encodings: ['windows-1253', 'iso-8859-7'], alphabets: { el: 'ΐά-ώ' } },
  { encodings: ['windows-1255'], alphabets: { 'he yi': '\\p{sc=Hebrew}' } },
  { encodings: ['windows-1256', 'iso-8859-6'], alphabets: { 'ar fa ur': '\\p{scx=Arabic}' } },
  { encodings: ['windows-874'], alphabets: { th: '\\p{sc=Thai}' } },
  { encodings: ['shift_jis', 'euc-jp'], alphabets: { ja: `${HAN}ぁ-ヿａ-ｚ` } },
  { encodings: ['gb18030', 'big5'], alphabets: { zh: `${HAN}ａ-ｚ` } },
  { encodings: ['euc-kr'], alphabets: { ko: `${HAN}가-힣` } },
]

/** The alphabets of a writing, or only that of one language. */
export function alphabetsOf({ alphabets }: Writing, language?: string): string[] {
  return Object.entries(alphabets)
    .filter(([names]) => language === undefined || names.split(' ').includes(language))
    .map(([, letters]) => letters)
}
