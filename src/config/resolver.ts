import { isAbsolute } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import type { ResolverFactory } from 'rolldown/experimental'
import { lazy } from '../system/lazy.ts'

const experimental = lazy<typeof import('rolldown/experimental')>('rolldown/experimental')

export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/

export function isPath(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || isAbsolute(specifier)
}

/** The folder of the installed package that holds a file. */
export function packageFolderOf(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0]
}

/** The file that a specifier names when it is read as a URL, with its `%20` and its `?query`. */
export function fileAt(specifier: string, importer: string): string | undefined {
  if (!isPath(specifier) && !specifier.startsWith('file:')) return undefined
  try {
    return fileURLToPath(new URL(specifier, pathToFileURL(importer)))
  } catch {
    return undefined
  }
}

/** The export conditions that this process has, besides `import`, `require` and `default`. */
export function nodeConditions(): string[] {
  const { values } = parseArgs({
    args: [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv],
    options: { conditions: { type: 'string', short: 'C', multiple: true } },
    strict: false,
  })
  return [
    'node',
    ...('no-addons' in values ? [] : ['node-addons']),
    ...(Reflect.get(process.features, 'require_module') ? ['module-sync'] : []),
    ...(values.conditions ?? []).map(String),
  ]
}

/** Where Node's `import` finds a package or a `#name`. Node has no call that asks this for another file. */
export function resolveAsNode(specifier: string, importer: string): string | undefined {
  const resolver = resolverWith({ conditionNames: ['import', ...nodeConditions()], builtinModules: true })
  const { path, builtin } = resolver.resolveFileSync(importer, specifier)
  return builtin?.resolved ?? path
}

/** For what Node cannot find: an alias in tsconfig's `paths`, or a package that exports only to bundlers. */
export function resolveAsBundler(
  specifier: string,
  importer: string,
): { file: string | undefined; tsconfigs: string[]; isAlias: boolean } {
  const resolver = resolverWith({
    tsconfig: 'auto',
    conditionNames: ['import', 'module', ...nodeConditions()],
    extensions: ['.tsx', '.ts', '.jsx', '.js', '.json'],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  })
  try {
    const found = resolver.findTsconfigSync(importer)
    const isAlias = Object.keys(found?.tsconfig.compilerOptions?.paths ?? {}).some((alias) =>
      alias.includes('*')
        ? alias !== '*' && specifier.startsWith(alias.replace(/\*.*/, ''))
        : alias === specifier,
    )
    const file = resolver.resolveFileSync(importer, specifier).path
    return { file, tsconfigs: found?.tsconfigFilePaths ?? [], isAlias }
  } catch {
    // A tsconfig that cannot be read has no aliases to offer.
    return { file: undefined, tsconfigs: [], isAlias: false }
  }
}

/** A new one each time, since a resolver remembers the files that it has seen. */
function resolverWith(options: ConstructorParameters<typeof ResolverFactory>[0]): ResolverFactory {
  return new (experimental().ResolverFactory)(options)
}
