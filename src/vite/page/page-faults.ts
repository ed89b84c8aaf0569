import { error, type Message, note } from '../../messages/message.ts'
import { didYouMean } from '../../messages/suggest.ts'
import type { Snapshot } from '../../preview/snapshot.ts'
import { NEEDS_COMPILING } from '../../stages/links/uncompiled.ts'
import { CODE_FILE } from './locator.ts'
import type { PageParts } from './page-parts.ts'

const MOST_CANDIDATES = 500

/** The module scripts for which Vite would refuse an HTML file. `exists` knows the files that are made later. */
export function missingScripts(
  { unresolved, written }: Pick<PageParts, 'unresolved' | 'written'>,
  { site: { index } }: Snapshot,
  exists: (path: string) => boolean,
): Message[] {
  return unresolved.flatMap(({ kind, path = '' }) => {
    if (kind !== 'script' || exists(path)) return []
    const scripts = index.data.assets.map((asset) => asset.path).filter((each) => CODE_FILE.test(each))
    const fix =
      didYouMean(path, scripts.slice(0, MOST_CANDIDATES), (each) => `/${each}`) ??
      'Correct the path, or add `vite-ignore` to the tag if the server has that file.'
    const message = `Vite cannot resolve the script ${written.spellingOf(path) ?? `/${path}`}.`
    return error('missing-file', message, fix, written.placeOf(path))
  })
}

/** The scripts and stylesheets that need compiling, in tags that Vite leaves alone. */
export function rawLoads({ loadedRaw, written }: PageParts, snapshot: Snapshot): Message[] {
  return loadedRaw
    .filter((path) => NEEDS_COMPILING.test(path) && snapshot.assetAt(path))
    .map((path) =>
      note(
        'not-compiled',
        `Vite leaves this tag alone, so ${path} is published as it is, and a browser cannot use it.`,
        'Give a script type="module" outside any <template>, and take off `integrity` and `vite-ignore`.',
        written.placeOf(path),
      ),
    )
}
