import { readFile, stat } from 'node:fs/promises'
import { resized } from './encode.ts'
import type { Options } from './options.ts'
import type { Sharp } from './sharp.ts'
import { type Size, svgSize } from './svg-size.ts'

/** What a page needs to know of a picture, before any copy is made. */
export interface Survey {
  /** As it is shown, after any turn. */
  size?: Size | undefined
  /** The widths of its copies, rising. Undefined for a kind of picture that gets its size only. */
  widths?: number[]
  /** The widest copies would be no gain, so the original stands in for them. */
  offersOriginal?: boolean
  fault?: { code: 'bad-picture' | 'limit-exceeded'; problem: string; fix: string }
}

const MOST_MEGABYTES = 100
const MOST_MEGAPIXELS = 100
const LONGEST_WEBP_SIDE = 16383
const TINY_BYTES = 10 * 1024

export async function survey(sharp: Sharp, file: string, options: Options): Promise<Survey> {
  if ((await stat(file)).size > MOST_MEGABYTES * 2 ** 20) return pastLimit(`${MOST_MEGABYTES} MB`)
  const bytes = await readFile(file)
  if (/\.svg$/i.test(file)) return { size: svgSize(bytes) }
  try {
    const {
      format,
      autoOrient,
      pages = 1,
      hasAlpha,
    } = await sharp(bytes, { limitInputPixels: false }).metadata()
    const size = { width: autoOrient.width, height: autoOrient.height }
    if (!['jpeg', 'png', 'webp'].includes(format) || pages > 1 || (format === 'png' && isAnimatedPng(bytes)))
      return { size }
    if (size.width * size.height > MOST_MEGAPIXELS * 1e6) return pastLimit(`${MOST_MEGAPIXELS} megapixels`)
    // A file that is cut short has a sound header, and pages must not promise copies that cannot be made.
    await resized(sharp, bytes, Math.min(size.width, 64)).raw().toBuffer()
    const wanted = wantedWidths(size, bytes.length, options)
    const widths = await lighterWidths(sharp, bytes, { ...size, hasAlpha }, wanted, options)
    return { size, widths, offersOriginal: widths.at(-1) !== wanted.at(-1) }
  } catch (thrown) {
    const reason = String((thrown as Error).message)
      .split('\n')[0]
      ?.replace(/[\s:.]+$/, '')
    const fix = 'Save it again, or add `data-original` to the tag.'
    return { fault: { code: 'bad-picture', problem: `cannot be read as a picture (${reason})`, fix } }
  }
}

function pastLimit(limit: string): Survey {
  const fix = 'Make it smaller, or add `data-original` to the tag.'
  return { fault: { code: 'limit-exceeded', problem: `is past the limit of ${limit} for a picture`, fix } }
}

/** sharp sees only the first frame of a PNG. The chunk that announces the others comes before its data. */
function isAnimatedPng(bytes: Buffer): boolean {
  for (let at = 8; at + 8 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const type = bytes.toString('latin1', at + 4, at + 8)
    if (type === 'acTL' || type === 'IDAT') return type === 'acTL'
  }
  return false
}

function wantedWidths({ width }: Size, bytes: number, { widths }: Options): number[] {
  const narrower = widths.filter((each) => each < width)
  if (narrower.length === 0 && bytes < TINY_BYTES) return []
  return narrower.length < widths.length ? [...narrower, width] : narrower
}

/** Leaves out the copies that would outweigh the original, as those of a diagram may. In doubt, a quick trial tells. */
async function lighterWidths(
  sharp: Sharp,
  original: Buffer,
  picture: Size & { hasAlpha: boolean },
  wanted: number[],
  { quality }: Options,
): Promise<number[]> {
  const mostBytesPerPixel = picture.hasAlpha ? 2 : 1
  const lighter: number[] = []
  let isInDoubt = true
  for (const width of wanted.toReversed()) {
    const height = Math.ceil((width * picture.height) / picture.width)
    if (Math.max(width, height) > LONGEST_WEBP_SIDE) continue
    if (isInDoubt && width * height * mostBytesPerPixel > original.length) {
      const trial = await resized(sharp, original, width)
        .webp({ quality: quality.webp, effort: 1 })
        .toBuffer()
      if (trial.length >= original.length) continue
      isInDoubt = trial.length > original.length / 2
    }
    lighter.unshift(width)
  }
  return lighter
}
