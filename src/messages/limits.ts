import { type At, error, Failure, type Place, placeAt } from './message.ts'

const MB: number = 1024 * 1024

/** Each is far above any real site, and is listed in site/docs/limits.md. */
export const limits: Record<
  | 'pageBytes'
  | 'pageNodes'
  | 'tagAttributes'
  | 'includeDepth'
  | 'expansionBytes'
  | 'nestingDepth'
  | 'indentedDepth'
  | 'yamlAliases'
  | 'frontMatterValues',
  number
> = {
  pageBytes: 32 * MB,
  pageNodes: 4_000_000,
  tagAttributes: 1000,
  includeDepth: 64,
  expansionBytes: 128 * MB,
  nestingDepth: 512,
  indentedDepth: 32,
  yamlAliases: 1000,
  frontMatterValues: 1_000_000,
}

const wording: Record<keyof typeof limits, [limit: string, fix: string]> = {
  pageBytes: [`page size limit of ${limits.pageBytes / MB} MB`, 'Split the file, or list it under `copy`.'],
  pageNodes: [
    `limit of ${limits.pageNodes} tags and runs of text in a page`,
    'Split the file, or list it under `copy`.',
  ],
  tagAttributes: [
    `limit of ${limits.tagAttributes} attributes in a tag that is changed`,
    'Look for a tag that is not closed.',
  ],
  includeDepth: [`include depth limit of ${limits.includeDepth}`, 'Nest fewer templates and includes.'],
  expansionBytes: [
    `expansion limit of ${limits.expansionBytes / MB} MB per page`,
    'Look for templates that use each other many times over, or for a huge table.',
  ],
  nestingDepth: [`nesting depth limit of ${limits.nestingDepth}`, 'Nest fewer quotes, lists or elements.'],
  indentedDepth: [
    `limit of ${limits.indentedDepth} levels of \`!!!\` containers, definitions and \`markdown="1"\` elements`,
    'Nest fewer of them.',
  ],
  yamlAliases: [`limit of ${limits.yamlAliases} YAML aliases`, 'Move shared data to `site` in the config.'],
  frontMatterValues: [
    `limit of ${limits.frontMatterValues} front matter values, YAML aliases counted in full`,
    'Look for aliases that repeat or contain each other.',
  ],
}

/** Ends a hook with an error if the amount is past that limit. */
export function checkLimit(name: keyof typeof limits, amount: number, at: At): void {
  if (amount > limits[name]) throw pastLimit(name, placeAt(at))
}

export function pastLimit(name: keyof typeof limits, place: Place): Failure {
  const [limit, fix] = wording[name]
  return new Failure(error('limit-exceeded', `This is past the ${limit}.`, fix, place))
}
