import type { ResolvedConfig } from '../../config/settings.ts'
import { type Message, messagesOf } from '../../messages/message.ts'
import { folderOf } from '../../system/paths.ts'
import type { Page } from '../page.ts'
import { readSource } from '../read-source.ts'
import { readData } from './read-data.ts'

const CATEGORY_FILE = /(?:^|\/)_category_\.(?:json|ya?ml)$/

/**
 * Gives pages what Docusaurus's `_category_` files say of the folders above them, as `_category_`: a list from the
 * page's own folder upwards. In the index, the menu has it without a read for each folder on each page.
 */
export function addCategories(
  entries: readonly { page: Page; isAdjusted?: boolean | undefined }[],
  files: readonly { path: string; file: string; source: string }[],
  config: ResolvedConfig,
): Message[] {
  const messages: Message[] = []
  const categories = new Map<string, object>()
  for (const { path, file, source } of files.filter(({ path }) => CATEGORY_FILE.test(path))) {
    try {
      const { label, position } = Object(readData(readSource(file, config, source).text, source).value)
      categories.set(folderOf(path), { label, position })
    } catch (thrown) {
      // The pages can do without it.
      for (const message of messagesOf(thrown)) messages.push({ ...message, severity: 'warning' })
    }
  }
  for (const entry of categories.size > 0 ? entries : []) {
    const { page } = entry
    const above: (object | null)[] = []
    for (let folder = folderOf(page.path); folder; folder = folderOf(folder.slice(0, -1)))
      above.push(categories.get(folder) ?? null)
    if (!above.some(Boolean)) continue
    entry.isAdjusted = true
    entry.page = { ...page, data: { ...page.data, _category_: above } }
  }
  return messages
}
