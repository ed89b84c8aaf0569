import { resolve } from 'node:path'
import { type Command, InvalidArgumentError } from 'commander'
import type { BuildOptions } from '../project/user-config.ts'

export interface SiteFlags {
  config?: string
  base?: string
  theme?: string
  encoding?: string
}

export function withConfigFlag(command: Command): Command {
  return command.option('--config <file>', 'the config file; its folder is the project root')
}

export function withEncodingFlag(command: Command): Command {
  return command.option('--encoding <label>', 'the encoding of files that declare none and are not UTF-8')
}

export function withThemeFlag(command: Command): Command {
  return command.option('--theme <name>', 'docs, blog, a path or a package')
}

/** The argument and flags of every command that renders the site. */
export function withSiteFlags(command: Command): Command {
  command.argument('[source]', 'the folder of pages (default: site)')
  return withThemeFlag(withEncodingFlag(withConfigFlag(command))).option(
    '--base <path>',
    'what goes before root-absolute URLs; ./ makes them relative',
  )
}

/** A path on the command line counts from the current folder, not from the project root. */
export function siteOptions(
  source: string | undefined,
  { config, base, encoding, theme }: SiteFlags,
): BuildOptions {
  return {
    source: source && resolve(source),
    config,
    base,
    encoding,
    theme: theme?.startsWith('.') ? resolve(theme) : theme,
  }
}

export function withExample(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExample:\n${examples.map((example) => `  ${example}`).join('\n')}`)
}

export function wholeNumber(least: number): (typed: string) => number {
  return (typed) => {
    if (!/^\d+$/.test(typed) || Number(typed) < least)
      throw new InvalidArgumentError(`Give a whole number, ${least} or more.`)
    return Number(typed)
  }
}
