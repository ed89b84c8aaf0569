import { basename } from 'node:path/posix'
import type { StartTag } from 'htmledit/tree'
import { splitUrl } from 'htmledit/url'
import type { Copy } from './copies.ts'
import type { Size } from './svg-size.ts'

const SIZED_BY_STYLE = /(?:^|;)\s*(?:max-|min-)?(?:width|height)\s*:/i
const KEEPS_RATIO = /(?:^|;)\s*height\s*:\s*auto\b/i

/** Adds whichever of `width` and `height` is missing. Gives the width at which the picture is shown, at most. */
export function completeSize(tag: StartTag, size: Size): number {
  const [width, height] = [tag.get('width'), tag.get('height')]
  const ratio = size.width / size.height
  const shown =
    width !== undefined ? pixelsOf(width) : height !== undefined ? pixelsOf(height) * ratio : size.width
  const style = tag.get('style') ?? ''
  // Beside a percentage, or a style that sets one side, a number for the other would distort it.
  if (shown > 0 && (!SIZED_BY_STYLE.test(style) || KEEPS_RATIO.test(style))) {
    if (width === undefined) tag.set('width', String(whole(shown)))
    if (height === undefined) tag.set('height', String(whole(shown / ratio)))
  }
  return whole(shown || size.width)
}

/** `src` is as the finished page has it, so whatever leads to the original's folder leads to its copies. */
export function srcsetOf(src: string, copies: Copy[], originalWidth: number | undefined): string {
  const folder = splitUrl(src)[0].replace(/[^/]*$/, '')
  const candidates = copies.map(({ output, width }) => `${escaped(folder + basename(output))} ${width}w`)
  if (originalWidth) candidates.push(`${escaped(src)} ${originalWidth}w`)
  return candidates.join(', ')
}

function escaped(url: string): string {
  return url.replace(/[\s,]/g, encodeURIComponent)
}

function pixelsOf(length: string): number {
  return Number(length.trim().replace(/px$/i, ''))
}

function whole(pixels: number): number {
  return Math.max(1, Math.round(pixels))
}
