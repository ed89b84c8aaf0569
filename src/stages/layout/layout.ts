import {
  didYouMean,
  fail,
  flagOf,
  formatOf,
  isHtmlPage,
  type Module,
  type StageContext,
  unlessBlank,
} from 'htmledit/module'
import type { Node } from 'htmledit/tree'
import { stage, startsDocument } from 'htmledit/tree'
import { pathFrom } from 'htmledit/url'
import { defaultLayout } from './default-layout.ts'

const USUAL = 'layout'
// What pages written for Jekyll's and VitePress's themes call the usual layout.
const USUAL_IN_THEMES = ['default', 'doc', 'home', 'page', 'post']

/** Wraps a page that is not a whole document in its layout, and that in the layout which it names. */
export const layout: Module = {
  name: 'htmledit:layout',
  version: '1.0.0',
  pure: true,
  stages: [
    stage(async (tree, context) => {
      const used: string[] = []
      const { layout: named } = context.page.data
      // A layout of HTML would ruin a page that is written as JSON or XML.
      let wanted: unknown =
        unlessBlank(typeof named === 'object' ? undefined : named) ?? isHtmlPage(context.page)
      const isNone = () =>
        flagOf(wanted) === false || wanted == null || (wanted === 'none' && !context.template('none'))
      if (
        flagOf(wanted) === undefined &&
        !isNone() &&
        startsDocument(tree.children) &&
        !isByDefault(wanted, context)
      )
        context.warn('This page is a whole document, so its `layout` is not used.', {
          code: 'ignored-value',
          key: 'layout',
          fix: "Remove the key, or the page's own doctype and head.",
          severity: 'note',
        })
      while (!isNone() && !startsDocument(tree.children)) {
        const name = existingLayout(flagOf(wanted) ? USUAL : String(wanted), context)
        const template = context.template(name)
        if (!template) {
          if (!isServedAsItIs(context)) tree.children = await defaultLayout(tree.children, context)
          return
        }
        if (used.includes(template.source)) {
          if (name !== wanted) return
          const message = `These layouts wrap each other: ${[...used, template.source].join(' → ')}.`
          fail(message, {
            code: 'include-cycle',
            fix: 'Remove `layout` from one of them.',
            file: template.source,
          })
        }
        used.push(template.source)
        tree.children = await wrap(tree.children, name, template.source, context)
        wanted = unlessBlank(template.data.layout)
      }
    }),
  ],
}

/** Under `ssi`, HTML that asks for nothing, on a site with no templates to wrap it, is what a server would give. */
function isServedAsItIs({ config, page, template }: StageContext): boolean {
  if (!config.ssi || formatOf(page.path) !== 'html') return false
  return (
    page.data.layout === undefined &&
    page.data.title === undefined &&
    !template('header') &&
    !template('footer')
  )
}

/** Whether the page has a layout of this name, and `defaults` gives one. */
function isByDefault(name: unknown, { page, config }: StageContext): boolean {
  return (
    page.data.layout === name && Object.values(config.defaults ?? {}).some(({ layout }) => layout === name)
  )
}

function existingLayout(name: string, context: StageContext): string {
  const { template, templateNames, warn, config } = context
  if (name === USUAL || template(name)) return name
  if (config.themeParts && USUAL_IN_THEMES.includes(name) && template(USUAL)) return USUAL
  const folder = `${pathFrom(config.root, config.templates)}/`
  const fix =
    didYouMean(name, templateNames()) ??
    `Add ${folder}${name}.html, or remove \`layout\` from the front matter.`
  warn(`There is no layout "${name}", so the default is used.`, {
    code: 'missing-template',
    fix,
    ...(isByDefault(name, context) ? { key: 'layout' } : { file: folder }),
  })
  return USUAL
}

async function wrap(
  content: Node[],
  name: string,
  file: string,
  { applyTemplate, warn }: StageContext,
): Promise<Node[]> {
  const wrapped = (await applyTemplate(name, content)) ?? content
  const sample = content.find((node) => node.value.trim())
  if (sample && !wrapped.some(({ origin, value }) => origin === sample.origin && value === sample.value)) {
    warn("This layout leaves out the page's content.", {
      code: 'missing-content',
      fix: 'Put &content; where the page belongs.',
      file,
    })
  }
  return wrapped
}
