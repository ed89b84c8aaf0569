import { defineModule } from 'htmledit'

export interface WordCount {
  /** How many words a reader meets in a page's source, in any script. */
  count(source: string): number
}

const NOT_PROSE = /^(---|\+\+\+)\n[\s\S]*?\n\1\n|^```[\s\S]*?^```|<[^>]*>|\]\([^)]*\)/gm

/** A library for other modules. It starts only when one of them first uses it. */
export default defineModule({
  name: 'word-count',
  version: '2.0.0',
  loadAtBoot: false,
  pure: true,
  init({ config }): WordCount {
    const segmenter = new Intl.Segmenter(config.locale, { granularity: 'word' })
    const wordsIn = (line: string) =>
      [...segmenter.segment(line)].filter(({ isWordLike }) => isWordLike).length
    // Line by line, since each segment holds a copy of its whole input.
    return {
      count: (source) =>
        source
          .replace(NOT_PROSE, ' ')
          .split('\n')
          .reduce((sum, line) => sum + wordsIn(line), 0),
    }
  },
})
