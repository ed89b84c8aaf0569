import type { EntityContext, EntityResult, Selection } from 'htmledit/module'
import { escapeText } from 'htmledit/tree'

/** The options by which any list is sorted and cut. */
export const SELECTING: string[] = ['value', 'sort', 'limit', 'offset']

export function wholeNumber(key: string, { args, warn }: EntityContext, least = 0): number | undefined {
  const typed = args[key]
  if (typed === undefined) return undefined
  if (/^\d+$/.test(typed) && Number(typed) >= least) return Number(typed)
  warn(`${key}=${typed} is not a whole number${least > 0 ? ` of ${least} or more` : ''}.`, {
    code: 'bad-argument',
    fix: `Write, for example, ${key}=${key === 'depth' ? 1 : 5}.`,
  })
  return undefined
}

export function selectionOf(context: EntityContext): Selection {
  return {
    sort: context.args.sort,
    offset: wholeNumber('offset', context),
    limit: wholeNumber('limit', context),
  }
}

/** What a list gives with neither a body nor a template: a `ul`, or with `join=` its bare items. */
export function plainList(name: string, items: string[], { args }: EntityContext): EntityResult {
  const separator = args.join ?? args.separator
  if (separator !== undefined || items.length === 0) return { html: items.join(escapeText(separator ?? '')) }
  return { html: `<ul class="${name}">\n${items.map((item) => `<li>${item}</li>\n`).join('')}</ul>` }
}
