import { isStartOf, parse } from 'htmledit/tree'
import sharp from 'sharp'

/** Seeded grain, which weighs about as much as a photograph. */
export function grain(width, height, channels = 3, seed = 1) {
  const pixels = Buffer.alloc(width * height * channels)
  let state = seed
  for (let at = 0; at < pixels.length; at++) {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0
    pixels[at] = 64 + (state >>> 25)
  }
  return sharp(pixels, { raw: { width, height, channels } })
}

export const photo = (width = 300, height = 200, seed = 1) =>
  grain(width, height, 3, seed).jpeg({ quality: 98 }).toBuffer()

const NAMES = ['src', 'width', 'height', 'loading', 'srcset', 'sizes']

/** The attributes of each `<img>`, with the hashes taken out of its copies' names. */
export const imagesIn = (html) =>
  parse(html.replace(/\.[\da-f]{10}\./g, '.'))
    .filter((node) => isStartOf(node, 'img'))
    .map((tag) => Object.fromEntries(NAMES.flatMap((name) => (tag.get(name) ? [[name, tag.get(name)]] : []))))

export const isCopy = (name) => /\.[\da-f]{10}\.\d+\.(?:webp|avif)$/.test(name)

/** The URLs in every srcset. */
export const offeredIn = (html) =>
  [...html.matchAll(/srcset="(.*?)"/g)].flatMap(([, set]) =>
    set.split(', ').map((each) => each.split(' ')[0]),
  )
