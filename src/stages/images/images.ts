import { isHtmlPage, type Module, type StageContext } from 'htmledit/module'
import { escapeAttribute, type Node, stage, type Tree } from 'htmledit/tree'
import { percentDecoded } from 'htmledit/url'
import { completeSize, srcsetOf } from './attributes.ts'
import { type Copy, emitCopies, type Original, planCopy, REVISION } from './copies.ts'
import { findPictures, type Picture } from './find-pictures.ts'
import { type Options, optionsOf } from './options.ts'
import { sharpFor } from './sharp.ts'
import { type Survey, survey } from './survey.ts'

/** Gives each local picture its size, and smaller copies. It runs late, when a page's URLs are final. */
export const images: Module = {
  name: 'htmledit:images',
  version: '1.0.0',
  pure: true,
  stages: [
    stage((tree, context) =>
      context.config.images && isHtmlPage(context.page) ? fitPictures(tree, context) : undefined,
    ),
  ],
  finish: emitCopies,
}

async function fitPictures(tree: Tree, context: StageContext): Promise<void> {
  const sharp = sharpFor(context.config)
  if (typeof sharp === 'string')
    return context.warn(
      `\`images\` needs the package sharp, which ${sharp}, so pictures are left as they are.`,
      {
        code: 'missing-package',
        fix: 'Run `npm install --save-dev sharp@latest`.',
        file: '',
        once: true,
      },
    )
  const options = optionsOf(context.config)
  const purpose = JSON.stringify([REVISION, sharp.versions.sharp, options.widths, options.quality.webp])
  const pictures = findPictures(tree.children, context)
  const examined = await Promise.all(
    pictures.map(({ path }) => context.examine(path, purpose, (file) => survey(sharp, file, options))),
  )
  const copies = new Map<string, Copy>()
  const sources = new Map<Node, string>()
  for (const [index, picture] of pictures.entries()) {
    const found = examined[index]
    if (!found) continue
    const { value, ...file } = found
    if (value.fault) warnOf(value.fault, picture, file.source, context)
    const fitted = fit(picture, { ...file, path: picture.path }, value, options, context)
    for (const copy of fitted?.copies ?? []) copies.set(copy.output, copy)
    if (fitted?.source) sources.set(picture.src.tag, fitted.source)
  }
  if (copies.size > 0) context.keep([...copies.values()])
  if (sources.size === 0) return
  const html = (value: string): Node => ({ type: 'raw', value })
  tree.children = tree.children.flatMap((node) =>
    sources.has(node) ? [html(`<picture>${sources.get(node)}`), node, html('</picture>')] : node,
  )
}

/** Changes the tag. Gives the copies that it now needs, and the `<source>` that must go before it. */
function fit(
  { src: { tag, url }, isEager }: Picture,
  original: Original,
  { size, widths, offersOriginal }: Survey,
  { formats, quality, ...options }: Options,
  context: StageContext,
): { copies: Copy[]; source: string | undefined } | undefined {
  if (!size) return undefined
  const shown = completeSize(tag, size)
  if (!widths) return undefined
  if (!isEager && tag.get('loading') === undefined) tag.set('loading', 'lazy')
  if (widths.length === 0 || tag.get('srcset') !== undefined) return undefined

  const sets = formats.map((format) =>
    widths.map((width) => planCopy(original, { width, format, quality: quality[format] }, context)),
  )
  const srcsets = sets.map((copies) => srcsetOf(url, copies, offersOriginal ? size.width : undefined))
  const sizes = tag.get('sizes') ?? options.sizes ?? `(max-width: ${shown}px) 100vw, ${shown}px`
  tag.set('srcset', srcsets.pop() as string)
  if (tag.get('sizes') === undefined) tag.set('sizes', sizes)
  const [preferred] = srcsets
  const source =
    preferred &&
    `<source type="image/${formats[0]}" srcset="${escapeAttribute(preferred)}" sizes="${escapeAttribute(sizes)}">`
  return { copies: sets.flat(), source }
}

function warnOf(
  { code, problem, fix }: NonNullable<Survey['fault']>,
  { src: { tag, written } }: Picture,
  source: string,
  { warn }: StageContext,
): void {
  const { origin, offset } = tag
  // A tag that Markdown made has no position, so it is found by its spelling.
  const spelled = [written, percentDecoded(written)].find((each) => origin.text.includes(each)) ?? ''
  const at = { origin, offset: offset < 0 && spelled ? origin.text.indexOf(spelled) : offset }
  warn(`${source} ${problem}, so it is copied as it is.`, { code, fix, at })
}
