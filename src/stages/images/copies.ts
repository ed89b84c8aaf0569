import { hash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { basename, extname } from 'node:path/posix'
import { type FinishContext, fail, type StageContext } from 'htmledit/module'
import { folderOf } from 'htmledit/url'
import { encode, type Recipe } from './encode.ts'
import { sharpFor } from './sharp.ts'

/** Goes up whenever the same picture and options would give another survey or copy. */
export const REVISION = 1
const LONGEST_STEM = 60

export interface Original {
  /** From the source folder. */
  path: string
  /** From the project root. */
  source: string
  hash: string
}

/** A copy that a page shows, as its stage keeps it. */
export interface Copy extends Recipe, Omit<Original, 'path'> {
  output: string
}

function identityOf({ hash, width, format, quality }: Omit<Copy, 'output'>): string {
  return [REVISION, hash, width, format, quality].join(' ')
}

/** Beside the original, under a name that needs no escaping, and that changes whenever its bytes would. */
export function planCopy({ path, ...original }: Original, recipe: Recipe, context: StageContext): Copy {
  const copy = { ...original, ...recipe }
  const words = basename(path, extname(path))
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g)
  const stem = folderOf(path) + (words?.join('-').slice(0, LONGEST_STEM) ?? 'picture')
  for (let attempt = 0; ; attempt++) {
    const mark = hash('sha1', `${identityOf(copy)} ${attempt}`).slice(0, 10)
    const output = `${stem}.${mark}.${recipe.width}.${recipe.format}`
    if (!context.hasSource(output)) return { ...copy, output }
  }
}

export async function emitCopies(build: FinishContext): Promise<void> {
  const { config } = build
  const sharp = config.images ? sharpFor(config) : undefined
  if (typeof sharp !== 'function') return
  const copies = new Map<string, Copy>()
  for (const page of build.pages)
    for (const copy of (await build.kept<Copy[]>(page)) ?? []) copies.set(copy.output, copy)
  for (const copy of copies.values()) {
    const make = async () => {
      const original = await readFile(resolve(config.root, copy.source))
      if (hash('sha1', original) !== copy.hash)
        fail('This picture changed while its copies were made.', {
          code: 'file-error',
          fix: 'Build again.',
          file: copy.source,
        })
      return encode(sharp, original, copy)
    }
    build.emit(copy.output, make, identityOf(copy))
  }
}
