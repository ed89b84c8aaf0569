import { resolve } from 'node:path'
import type { Command } from 'commander'
import { type SiteFlags, siteOptions, withConfigFlag, withExample, withThemeFlag } from '../flags.ts'

export function addEject(program: Command): void {
  const command = program
    .command('eject')
    .description("list the theme's parts, or copy one into the project")
    .argument('[name]', 'the template or file to copy')
    .option('--source <dir>', 'the folder of pages (default: site)')
  withThemeFlag(withConfigFlag(command)).action(
    async (name: string | undefined, flags: SiteFlags & { source?: string }) => {
      const { eject, partsOfTheme } = await import('../../commands/eject.ts')
      const { config, ...overrides } = siteOptions(flags.source && resolve(flags.source), flags)
      const parts = await partsOfTheme({ config, overrides })
      const width = Math.max(0, ...parts.map((part) => part.name.length))
      const lines =
        name === undefined
          ? parts.map(
              ({ name: each, target, own }) => `${each.padEnd(width)}  ${own ? `${own} (yours)` : target}`,
            )
          : [`Wrote ${eject(name, parts).target}, which now wins over the theme's.`]
      process.stdout.write(`${lines.join('\n')}\n`)
    },
  )
  withExample(command, 'htmledit eject', 'htmledit eject footer')
}
