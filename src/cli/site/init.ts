import { type Command, Option } from 'commander'
import { withExample } from '../flags.ts'

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .description('write a starter site; it never overwrites a file')
    .argument('[dir]', 'the folder to write it in', '.')
    .addOption(
      new Option('--template <name>', 'the kind of site')
        .choices(['plain', 'blog', 'docs', 'vite'])
        .default('plain'),
    )
    .action(async (folder: string, { template }: { template: string }) => {
      const { written, kept, next } = (await import('../../commands/init.ts')).writeStarter(folder, template)
      const lines = [
        ...written.map((path) => `  wrote  ${path}`),
        ...kept.map(
          (path) =>
            `  kept   ${path} (already there${path.startsWith('vite.config.') ? `: add htmledit() from 'htmledit/vite' to its plugins` : ''})`,
        ),
      ]
      const enter =
        folder === '.' ? '' : `cd ${/^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder)} && `
      process.stdout.write(`${lines.join('\n')}\n\nNext: ${enter}${next.join(' && ')}\n`)
    })
  withExample(command, 'htmledit init my-site', 'htmledit init my-docs --template docs')
}
