import type { StageContext } from 'htmledit/module'
import type { FoundUrl } from 'htmledit/tree'
import { LinkLocator } from './locate.ts'

/** The endings of scripts and stylesheets that no browser can use as they are. */
export const NEEDS_COMPILING: RegExp =
  /\.(?:[cm]?tsx?|jsx|vue|svelte|pcss|postcss|s[ac]ss|less|styl(?:us)?)$/i

/** Whether a browser runs or applies the file that this tag names. A `type` of its own leaves that to a script. */
export function loadsAsCode({ tag, attribute }: Pick<FoundUrl, 'tag' | 'attribute'>): boolean {
  const type = tag.get('type')?.trim() ?? ''
  if (tag.name === 'script')
    return attribute === 'src' && /^(?:|module|\w+\/(?:java|ecma)script)$/i.test(type)
  const isStylesheet = tag.name === 'link' && /(?:^|\s)stylesheet(?:\s|$)/i.test(tag.get('rel') ?? '')
  return isStylesheet && attribute === 'href' && /^(?:text\/css)?$/i.test(type)
}

export function noteIfUncompiled(target: string, found: FoundUrl, context: StageContext): void {
  if (!NEEDS_COMPILING.test(target) || !loadsAsCode(found) || !context.hasSource(target)) return
  const { origin, offset } = found.tag
  context.warn(`${target} needs compiling, and a browser cannot use it as it is.`, {
    code: 'not-compiled',
    fix: 'Build with the Vite plugin, or name the compiled file.',
    at: { origin, offset: -1, ...new LinkLocator(origin.text).find(found.written, offset) },
    severity: 'note',
  })
}
