import type { Format } from './options.ts'
import type { Sharp } from './sharp.ts'

export interface Recipe {
  width: number
  format: Format
  quality: number
}

const LOWEST_QUALITY = 5

/** The picture at this width, upright and in sRGB. sharp writes no metadata unless it is asked to. */
export function resized(sharp: Sharp, original: Buffer, width: number): ReturnType<Sharp> {
  // Cameras write files that draw warnings and are shown well all the same.
  return sharp(original, { failOn: 'error', autoOrient: true }).resize({ width })
}

/** A copy, whose quality is lowered if that is what it takes to weigh less than the original. */
export async function encode(sharp: Sharp, original: Buffer, recipe: Recipe): Promise<Buffer> {
  const { width, format } = recipe
  for (let { quality } = recipe; ; quality = Math.floor(quality * 0.75)) {
    // AVIF is slow to encode, so it gets one step less than the usual effort.
    const effort = format === 'avif' ? 3 : 4
    const copy = await resized(sharp, original, width).toFormat(format, { quality, effort }).toBuffer()
    if (copy.length < original.length || quality <= LOWEST_QUALITY) return copy
  }
}
