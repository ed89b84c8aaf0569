import { error, Failure } from '../messages/message.ts'
import type { Config } from '../project/user-config.ts'

/** Config keys given here win over those of htmledit.config.ts. The output goes to Vite's `build.outDir`. */
export interface Options extends Omit<Config, 'out'> {
  /** The config file, from Vite's root, or `false` for none. Its folder becomes the project root. */
  config?: string | false
  /** Include pages marked `draft`. Default: in dev only. */
  drafts?: boolean
  /** Let warnings fail the build. */
  strict?: boolean
  /** `'hashed'` sends the pages' pictures, fonts and media through Vite's asset pipeline. Default: `'copied'`. */
  assets?: 'copied' | 'hashed'
  /** Show the preview's panel in dev. */
  panel?: boolean
}

/** The options that are keys of the config. */
export function overridesIn({
  config,
  drafts,
  strict,
  assets,
  panel,
  ...overrides
}: Options): Omit<Config, 'out'> {
  return overrides
}

export function checkOptions(options: Options): void {
  const allowed = { assets: ['hashed', 'copied'], panel: [true, false] }
  for (const [name, values] of Object.entries<unknown[]>(allowed)) {
    const given = options[name as keyof typeof allowed]
    if (given === undefined || values.includes(given)) continue
    const message = `The plugin's option \`${name}\` cannot be ${JSON.stringify(given)}.`
    throw new Failure(
      error('bad-config', message, `Give ${values.map((each) => JSON.stringify(each)).join(' or ')}.`),
    )
  }
}
