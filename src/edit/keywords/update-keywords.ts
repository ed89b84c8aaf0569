import { resolve } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import { formatOf } from '../../markup/origin.ts'
import { error, Failure, type Message, Refusal, warning } from '../../messages/message.ts'
import { didYouMean } from '../../messages/suggest.ts'
import { readFrontMatter } from '../../source/front-matter.ts'
import { tidy } from '../../source/read-source.ts'
import { statOf } from '../../system/fingerprint.ts'
import { pathFrom } from '../../system/paths.ts'
import { listOf } from '../../text/list.ts'
import { type OpenFile, openFile } from '../files/edit-file.ts'
import { saveKeywords } from './save-keywords.ts'

export interface PageKeywords {
  page: OpenFile
  title: string
  keywords: string[]
  messages: Message[]
}

export const keywordKey = (keyword: string): string => keyword.toLowerCase().normalize()

/** A page's keywords, after any changes have been saved. Its path counts from here, or from the source folder. */
export function updateKeywords(
  config: ResolvedConfig,
  typed: string,
  { add = [], remove = [] }: { add?: string[]; remove?: string[] },
): PageKeywords {
  const path = [resolve(typed), resolve(config.source, typed)].find((each) => statOf(each)?.isFile())
  if (!path)
    throw new Failure(
      error('missing-file', `There is no page ${typed}.`, 'Give the path of its source file.'),
    )
  if (!formatOf(path)) {
    const place = { file: pathFrom(config.root, path) }
    throw new Refusal(
      error('bad-argument', 'This is not a page.', 'Name an HTML, Markdown or .txt file.', place),
    )
  }
  const page = openFile(path, config)
  const { data, messages: remarks } = readFrontMatter(tidy(page.text, page.format), page.file)
  const had = listOf(data.keywords)
  // A keyword in a list may have a comma of its own.
  const itemsOf = (words: string[]) => words.flatMap((word) => (had.includes(word) ? word : listOf(word)))
  const unwanted = new Set(itemsOf(remove).map(keywordKey))
  const keywords = listOf(
    had.filter((keyword) => !unwanted.has(keywordKey(keyword))),
    itemsOf(add),
  )
  const missing = itemsOf(remove).filter((word) => !had.map(keywordKey).includes(keywordKey(word)))
  const messages = missing.map((word) =>
    warning('bad-argument', `"${word}" is not a keyword of this page.`, didYouMean(word, had), {
      file: page.file,
    }),
  )
  if ([...add, ...remove].some((word) => itemsOf([word]).length === 0))
    messages.push(
      warning('ignored-value', 'An empty keyword was passed over.', 'Leave it out.', { file: page.file }),
    )
  if (add.length + remove.length > 0) saveKeywords(path, config, keywords)
  return {
    page,
    title: String(data.title ?? ''),
    keywords,
    messages: [...page.messages, ...remarks, ...messages],
  }
}
