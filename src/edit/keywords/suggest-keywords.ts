import type { ResolvedConfig } from '../../config/settings.ts'
import { messagesOf } from '../../messages/message.ts'
import { byCodeUnit, realPath } from '../../system/paths.ts'
import { wordsOf } from '../../text/scripts.ts'
import { type OpenFile, openFile } from '../files/edit-file.ts'
import { pageFiles } from '../files/targets.ts'
import { outlineOf } from '../passage/outline.ts'
import { passageOf } from '../passage/passage.ts'
import { Reading } from '../passage/reading.ts'
import { keywordKey, type PageKeywords } from './update-keywords.ts'

const MOST_SUGGESTED = 10
const TITLE_WEIGHT = 2
// A site of a few pages is too small to show that these are common.
const COMMON = new Set(
  `about after all also and any are because been before being but can could did does each for from had has have her
  here him his how into its just like may more most much not now off one only other our out over said she should
  some such than that the their them then there these they this those too under very was were what when where
  which while who why will with would you your`.split(/\s+/),
)
const WORTH_SUGGESTING = /^(?=.*\p{L})(?:[^'’]{3,40}|[\p{sc=Han}\p{sc=Hangul}]{2})$/u

/** The words that are frequent in a page and rare in the rest of the site (TF-IDF), best first. */
export function suggestKeywords(config: ResolvedConfig, { page, title, keywords }: PageKeywords): string[] {
  const known = new Set(keywords.map(keywordKey))
  const candidates = new Map<string, { word: string; count: number; pages: number }>()
  for (const word of [...proseWords(page), ...wordsOfText(`${title} `.repeat(TITLE_WEIGHT))]) {
    const key = keywordKey(word)
    if (known.has(key) || COMMON.has(key) || !WORTH_SUGGESTING.test(key)) continue
    const candidate = candidates.get(key) ?? { word, count: 0, pages: 1 }
    // A name keeps its capital; a word that merely started a sentence does not.
    candidates.set(key, {
      ...candidate,
      word: word === key ? word : candidate.word,
      count: candidate.count + 1,
    })
  }

  const own = realPath(page.path)
  const others = pageFiles(config, []).filter((path) => path !== own)
  for (const path of others) {
    try {
      for (const key of new Set(proseWords(openFile(path, config)).map(keywordKey))) {
        const candidate = candidates.get(key)
        if (candidate) candidate.pages++
      }
    } catch (thrown) {
      // A page that cannot be read has no say. The build reports it.
      messagesOf(thrown)
    }
  }
  return Array.from(candidates.values(), ({ word, count, pages }) => ({
    word,
    score: (1 + Math.log(count)) * Math.log((others.length + 1.5) / pages),
  }))
    .sort((a, b) => b.score - a.score || byCodeUnit(a.word, b.word))
    .slice(0, MOST_SUGGESTED)
    .map(({ word }) => word)
}

function proseWords({ text, format, file }: OpenFile): string[] {
  const passage = passageOf(text, format, file)
  const runs = outlineOf(passage).runs.map((run) =>
    run.isCode ? { ...run, spelling: 'entity' as const } : run,
  )
  return wordsOfText(new Reading(passage, runs).text)
}

function wordsOfText(text: string): string[] {
  return wordsOf(text.normalize()).map((word) => word.replace(/['’]s$/, ''))
}
