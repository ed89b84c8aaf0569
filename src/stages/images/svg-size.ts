import { isStartOf, parse } from 'htmledit/tree'

export interface Size {
  width: number
  height: number
}

const PIXELS_PER: Record<string, number> = {
  '': 1,
  px: 1,
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  q: 96 / 101.6,
  em: 16,
  rem: 16,
}
const MOST_BYTES_BEFORE_ROOT = 64 * 1024

/** The size that an SVG file states, in CSS pixels. Undefined if it states none. */
export function svgSize(bytes: Buffer): Size | undefined {
  const root = parse(bytes.toString('utf8', 0, MOST_BYTES_BEFORE_ROOT)).find((node) => isStartOf(node, 'svg'))
  if (!root) return undefined
  const [, , across = 0, down = 0] = (root.get('viewbox') ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(Number)
  const [statedWidth, statedHeight] = [pixelsOf(root.get('width')), pixelsOf(root.get('height'))]
  const width = statedWidth ?? (statedHeight ? (statedHeight * across) / down : across)
  const height = statedHeight ?? (width * down) / across
  return [width, height].every((side) => side > 0 && Number.isFinite(side)) ? { width, height } : undefined
}

function pixelsOf(length = ''): number | undefined {
  const [, number, unit = ''] = /^\+?([\d.]+(?:e[+-]?\d+)?)([a-z]*)$/.exec(length.trim().toLowerCase()) ?? []
  return Number(number) * (PIXELS_PER[unit] ?? 0) || undefined
}
