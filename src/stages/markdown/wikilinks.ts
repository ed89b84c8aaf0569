import { basename, join, normalize } from 'node:path/posix'
import { slug } from 'github-slugger'
import { didYouMean, formatOf, type Module, type StageContext } from 'htmledit/module'
import { parse, type StartTag, stage } from 'htmledit/tree'
import { encodePath, folderOf, relativePath } from 'htmledit/url'
import { markOf, placeOf, withoutMarks } from './marks.ts'

type NamedFile = ReturnType<StageContext['filesNamed']>[number]

// Comparing a name with every page of a huge site would make the check quadratic.
const MOST_CANDIDATES = 2000

/** Points each wikilink at the source file that it names. From there on it is a link like any other. */
export const wikilinks: Module = {
  name: 'htmledit:wikilinks',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(({ children }, context) => {
      if (!context.config.markdown?.wikilinks) return
      for (const [index, node] of children.entries()) {
        const target = markOf(node, 'wiki')
        if (target !== undefined) children[index] = resolved(node as StartTag, target, context)
      }
    }),
  ],
}

function resolved(marked: StartTag, typed: string, context: StageContext): StartTag {
  const { origin } = marked
  const at = placeOf(marked)
  const [name = '', ...parts] = typed
    .replace(/^!/, '')
    .split('#')
    .map((part) => part.trim())
  const path = name && pathOf(name, marked, context)
  if (path === undefined && marked.name === 'a') return parse('<a class="missing">', origin)[0] as StartTag
  const tag = withoutMarks(marked)
  if (path === undefined) return parse(tag.value.replace(/ src="[^"]*"/, ''), origin)[0] as StartTag

  const isPage = !path || formatOf(path) !== undefined
  const part = parts.at(-1) ?? ''
  const note = (message: string, fix: string) =>
    context.warn(message, { code: 'ignored-value', severity: 'note', fix, at })
  if (part[0] === '^')
    note(`A block such as #${part} cannot be linked to, so this leads to its page.`, 'Link to a heading.')
  if (typed[0] === '!' && tag.name === 'a')
    note(
      'Only pictures are embedded, so this is a link.',
      isPage ? 'To show a page here, use &include(…);.' : 'Remove the !, or write the HTML that shows it.',
    )
  const fragment = part && part[0] !== '^' ? `#${encodeURI(isPage ? slug(part) : part)}` : ''
  const isOutside = origin.folder.startsWith('../')
  const url =
    path && (isOutside ? `/${encodePath(path)}` : relativePath(encodePath(origin.folder), encodePath(path)))
  tag.set(tag.name === 'img' ? 'src' : 'href', url + fragment || '#')
  // The link check tells of a heading that is not there, at this place.
  tag.offset = at.offset
  return tag
}

function pathOf(name: string, tag: StartTag, context: StageContext): string | undefined {
  const { warn, config } = context
  const at = placeOf(tag)
  const [best, ...others] = candidatesFor(name, tag.origin.folder, context)
  if (!best && config.checkLinks !== false) {
    const names = context.pages
      .slice(0, MOST_CANDIDATES)
      .map(({ path }) => basename(path).replace(/\.\w+$/, ''))
    const fix = didYouMean(name, names, (near) => `[[${near}]]`) ?? 'Correct the name, or add the file.'
    warn(`[[${name}]] names no file of this site.`, { code: 'broken-link', fix, at })
  } else if (best && others.length > 0)
    warn(
      `[[${name}]] leads to ${best.path}, but could also mean ${others
        .slice(0, 3)
        .map(({ path }) => path)
        .join(' or ')}.`,
      {
        code: 'ambiguous-link',
        severity: 'note',
        fix: `Give its path, as in [[/${best.path}]].`,
        at,
      },
    )
  return best?.path
}

/** The best first: in the page's language, by its own name, then in the same folder, then nearest the root. */
function candidatesFor(
  typed: string,
  folder: string,
  { filesNamed, page, languages }: StageContext,
): NamedFile[] {
  const isRelative = /^\.\.?\//.test(typed)
  const isWhole = isRelative || typed[0] === '/'
  const name = (isRelative ? join(folder, typed) : normalize(typed))
    .replace(/^\/|\/$/g, '')
    .normalize()
    .toLowerCase()
  // A link may also give the folder of a language.
  const namesOf = (file: NamedFile) => [
    file.name,
    folderOf(file.path.toLowerCase()) + (file.isAlias ? '/' : basename(name)),
  ]
  const isExact = (file: NamedFile) => namesOf(file).includes(name)
  let files = filesNamed(basename(name)).filter(
    (file) => isExact(file) || (!isWhole && namesOf(file).some((each) => each.endsWith(`/${name}`))),
  )
  const prefer = (test: (file: NamedFile) => boolean) => {
    if (files.some(test)) files = files.filter(test)
  }
  prefer(({ language }) => !language || language === page.localized?.code)
  if (page.localized)
    prefer(
      ({ language }) => !language || language === page.localized?.code || language === languages[0]?.code,
    )
  prefer(({ isAlias }) => !isAlias)
  if (name.includes('/')) prefer(isExact)
  const distance = ({ path }: NamedFile) => (folderOf(path) === folder ? 0 : path.split('/').length)
  return [...new Map(files.map((file) => [file.path, file])).values()].sort(
    (one, other) => distance(one) - distance(other),
  )
}
