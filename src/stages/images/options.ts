import type { ResolvedConfig } from 'htmledit/module'

export type Format = 'avif' | 'webp'

export interface Options {
  /** Rising. */
  widths: number[]
  /** The last is the one that the `<img>` itself offers. */
  formats: Format[]
  quality: Record<Format, number>
  sizes: string | undefined
}

const WIDTHS = [320, 640, 960, 1280, 1920]

export function optionsOf({ images }: ResolvedConfig): Options {
  const { widths = WIDTHS, formats = ['webp'], quality, sizes } = typeof images === 'object' ? images : {}
  return {
    widths: [...new Set(widths)].sort((a, b) => a - b),
    formats: (['avif', 'webp'] as const).filter((format) => formats.includes(format)),
    // The two scales differ, and these look about alike.
    quality: { avif: quality ?? 55, webp: quality ?? 80 },
    sizes,
  }
}
