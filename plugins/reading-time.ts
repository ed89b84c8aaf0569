import { defineModule } from 'htmledit'
import type { WordCount } from './word-count.ts'

const WORDS_PER_MINUTE = 200

export default defineModule({
  name: 'reading-time',
  version: '1.2.0',
  requires: { htmledit: '>=0.1' },
  dependencies: { 'word-count': '^2' },
  pure: true,
  entities: {
    async 'reading-time'({ page, read, use }) {
      const { count } = await use<WordCount>('word-count')
      return `${Math.max(1, Math.round(count(read(page.source)) / WORDS_PER_MINUTE))} min`
    },
  },
})
