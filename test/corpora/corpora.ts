import { readFileSync } from 'node:fs'
import { join } from 'node:path'

export const corpus = (...steps) => join(process.env.CORPORA, ...steps)
export const corpusBytes = (...steps) => readFileSync(corpus(...steps))
