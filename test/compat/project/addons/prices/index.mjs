import { readFileSync } from 'node:fs'

export default [
  { name: 'prices', version: '1.0.0', init: () => ({ cod: 'superseded' }) },
  {
    name: 'prices',
    version: '1.2.0',
    pure: true,
    loadAtBoot: false,
    init: ({ resolve }) => JSON.parse(readFileSync(resolve('prices.json'), 'utf8')),
  },
]
