import { constants, copyFileSync, existsSync, mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { formatOf, PAGE_ENDINGS, withoutExtension } from '../markup/origin.ts'
import { error, Refusal } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import { openProject, type ProjectRequest } from '../project/open-project.ts'
import { listFiles } from '../source/discover.ts'
import { pathFrom } from '../system/paths.ts'

/** A template or a file of the theme. */
export interface Part {
  /** What `eject` takes: `layout` for a template, and `theme.css` for a file. */
  name: string
  /** Where it would be in the project, from the root. */
  target: string
  /** The project's file that already takes its place. */
  own: string | undefined
  /** The other ways to name it. */
  spellings: string[]
  copy(): void
}

export async function partsOfTheme(request: ProjectRequest): Promise<Part[]> {
  const { config } = await openProject(request)
  const { themeParts, root } = config
  if (!themeParts)
    throw new Refusal(
      error('bad-config', 'This project has no theme.', "Add theme: 'docs' to the config, or give --theme."),
    )
  const partsIn = (from: string, to: string, kind: string) =>
    listFiles(from, config).files.map(({ path, file }): Part => {
      const stem = formatOf(path) ? withoutExtension(path) : path
      const rivals = formatOf(path) ? PAGE_ENDINGS.map((ending) => `${stem}.${ending}`) : [path]
      const own = rivals.map((rival) => join(to, rival)).find(existsSync)
      const target = pathFrom(root, join(to, path))
      return {
        name: kind === 'templates' ? stem : path,
        target,
        own: own && pathFrom(root, own),
        spellings: [path, stem, target, `${kind}/${path}`],
        copy() {
          mkdirSync(dirname(join(to, path)), { recursive: true })
          copyFileSync(file, join(to, path), constants.COPYFILE_EXCL)
        },
      }
    })
  return [
    ...partsIn(themeParts.templates, config.templates, 'templates'),
    ...partsIn(themeParts.files, config.source, 'site'),
  ]
}

/** Copies one part into the project, and never overwrites a file. */
export function eject(name: string, parts: Part[]): Part {
  const typed = name.replaceAll('\\', '/')
  const part =
    parts.find((each) => each.name === typed) ?? parts.find(({ spellings }) => spellings.includes(typed))
  if (!part) {
    const fix =
      didYouMean(
        typed,
        parts.map((each) => each.name),
      ) ?? 'Run `htmledit eject` to list them.'
    throw new Refusal(error('bad-argument', `The theme has no part "${name}".`, fix))
  }
  if (part.own)
    throw new Refusal(
      error(
        'bad-argument',
        `The project has ${part.own} already.`,
        "Move that away first, to get the theme's again.",
      ),
    )
  part.copy()
  return part
}
