import { closeSync, openSync, readSync } from 'node:fs'
import type { Data, ResolvedConfig } from '../config/settings.ts'
import { isShtml } from '../markup/origin.ts'
import { type Message, messagesOf, note, placeOf } from '../messages/message.ts'
import type { Asset } from '../site/entries.ts'
import { readFrontMatter } from '../source/front-matter.ts'
import { globMatcher, sourceGlobs } from '../source/globs.ts'
import { flagOf, isYes } from '../source/page.ts'
import { readSource } from '../source/read-source.ts'

// What other generators take for a page or a template, when it starts with front matter.
const MAY_HAVE_MATTER =
  /\.(?:xml|atom|rss|json|webmanifest|s?css|sass|js|coffee|njk|liquid|hbs|ejs|pug|webc|mdx|mdown|mkd|qmd|rmd|adoc|asciidoc|rst|org|textile|php|[sx]html)$/i

/** Holds back the files that say they are drafts, and names those whose front matter is published with them. */
export function reviewCopies(
  assets: Asset[],
  config: ResolvedConfig,
): { kept: Asset[]; messages: Message[] } {
  const isNamed = globMatcher(sourceGlobs(config.copy, config))
  const messages: Message[] = []
  const kept = assets.filter((asset) => {
    const data =
      MAY_HAVE_MATTER.test(asset.path) && !isNamed(asset.path) ? matterOf(asset, config) : undefined
    if (!data && asset.path.endsWith('.mdx') && !isNamed(asset.path)) {
      const fix = 'Rename it to .md and take out its JSX, or list it under `copy` or `ignore`.'
      messages.push({
        ...note('foreign-syntax', 'MDX is not read, so this file is only copied.', fix, {
          file: asset.source,
        }),
        once: true,
      })
    }
    if (!data) return true
    const isHeld = !config.drafts && (isYes(data.draft) || flagOf(data.published) === false)
    const place = { file: asset.source, line: 1, column: 1 }
    const fix =
      'Make it an .html or .md page, with a `permalink` for its address; or list it under `copy` or `ignore`.'
    messages.push(
      isHeld
        ? note(
            'held-back',
            'This file is no page, but says that it is a draft, so it is left out.',
            fix,
            place,
          )
        : note('foreign-syntax', 'This file is no page, so it is copied with its front matter.', fix, place),
    )
    return !isHeld
  })
  const served = config.ssi ? [] : kept.filter(({ path }) => isShtml(path) && !isNamed(path))
  return { kept, messages: [...messages, ...directivesNote(served, config)] }
}

/** It has the words of the note that a page gets, so that a site has only one. */
function directivesNote(files: Asset[], config: ResolvedConfig): Message[] {
  for (const { file, source } of files) {
    try {
      const { text } = readSource(file, config, source)
      const offset = text.search(/<!--#\s*[a-z]/i)
      if (offset < 0) continue
      const message = 'This site has server-side includes, which are published as they are typed.'
      const fix =
        'Unless your server fills them in, set `ssi: true`, or use entities such as &include(/header.html);.'
      return [{ ...note('foreign-syntax', message, fix, placeOf(source, text, offset, 5)), once: true }]
    } catch (thrown) {
      // Copying reports a file that cannot be read.
      messagesOf(thrown)
    }
  }
  return []
}

function matterOf({ file, source }: Asset, config: ResolvedConfig): Data | undefined {
  const start = Buffer.alloc(8)
  try {
    const descriptor = openSync(file, 'r')
    readSync(descriptor, start)
    closeSync(descriptor)
    if (!/^\uFEFF?(?:---|\+\+\+)/.test(start.toString())) return undefined
    const { data, fences } = readFrontMatter(readSource(file, config, source).text, source)
    return fences && data
  } catch (thrown) {
    // Copying reports a file that cannot be read.
    return messagesOf(thrown)[0]?.code === 'bad-front-matter' ? {} : undefined
  }
}
