import { error, Failure, type Message, messagesOf } from '../messages/message.ts'
import type { MessageList } from '../messages/message-list.ts'
import type { FinishContext, RenderedBuildContext } from '../modules/module.ts'
import type { Instance } from '../modules/runtime.ts'
import { Claims, clashMessage } from '../site/claims.ts'
import { derivedKey, type Later } from '../site/derived.ts'
import type { Site } from '../site/site.ts'
import { globMatcher, sourceGlobs } from '../source/globs.ts'
import type { Page } from '../source/page.ts'
import { folderOf } from '../system/paths.ts'
import { foldersAbove, safeOutputPath } from '../text/url.ts'
import { buildContext } from './build-context.ts'
import { pageQueries } from './page-queries.ts'
import { renderPage } from './render-page.ts'

/** What the stages kept for a page: from this build's records, or by rendering it now. */
export type KeptFor = (
  page: Page,
) => Record<string, unknown> | undefined | Promise<Record<string, unknown> | undefined>

export interface Finished {
  /** The files that modules emitted, by output path. */
  emitted: Map<string, { content: string | Uint8Array | Later; owner: string }>
  /** Every output path, the emitted ones included. */
  files: Set<string>
  /** The copied files that are left out after all. */
  heldBack: Set<string>
  /** The modules whose hook failed. What they emitted last time should stay. */
  failed: Set<string>
  messages: Message[]
}

function renderedContext(
  site: Site,
  instance: Instance,
  files: Set<string>,
  keptFor: KeptFor,
  messages: Message[],
): RenderedBuildContext {
  const kept = async <Value>(page: Page) => (await keptFor(page))?.[instance.module.name] as Value | undefined
  return Object.assign(buildContext(site, instance, files, messages), { kept })
}

/** Tells whether a path lies in the folder of one of these pages. */
export function besideDrafts(heldBack: readonly Page[]): (path: string) => boolean {
  const folders = new Set(heldBack.map(({ path }) => folderOf(path).slice(0, -1)))
  return (path) => folders.size > 0 && ['', ...foldersAbove(path)].some((folder) => folders.has(folder))
}

function checked(path: string, content: unknown): string | Uint8Array {
  if (typeof content === 'string' || content instanceof Uint8Array) return content
  throw new TypeError(`the content of ${path} must be a string or bytes`)
}

function later(instance: Instance, path: string, make: () => unknown, identity: string | undefined): Later {
  const { name, version } = instance.module
  return {
    key: identity === undefined ? undefined : derivedKey(name, version, identity),
    make: async () => instance.call(`making ${path}`, undefined, async () => checked(path, await make())),
  }
}

/** Runs the modules' `finish` hooks. Nothing is written. */
export async function finishSite(
  site: Site,
  keptFor: KeptFor,
  instances: readonly Instance[] = site.runtime.instances,
): Promise<Finished> {
  const owners = site.index.outputs()
  const finished: Finished = {
    emitted: new Map(),
    files: new Set(owners.keys()),
    heldBack: new Set(),
    failed: new Set(),
    messages: [],
  }
  const { emitted, files, messages } = finished
  let claims: Claims | undefined
  const clashAt = (path: string) => {
    claims ??= new Claims(site.config.out, files)
    return claims.clashAt(path)
  }
  const isBesideDraft = besideDrafts(site.index.data.heldBack)
  const holdBack = (path: string) => {
    const mayGo =
      !!site.index.assetAt(path) &&
      isBesideDraft(path) &&
      !globMatcher(sourceGlobs(site.config.copy, site.config))(path)
    if (mayGo && files.delete(path)) finished.heldBack.add(path)
    return mayGo
  }

  for (const instance of instances) {
    const { module, label } = instance
    if (!module.finish) continue
    const emit: FinishContext['emit'] = (typed, given, identity) => {
      const path = safeOutputPath(String(typed))
      if (!path || path.endsWith('/')) {
        const message = `${label} cannot emit ${JSON.stringify(typed)}: that is not a file inside the output folder.`
        throw new Failure(error('bad-path', message, 'Give a path such as data/words.json.'))
      }
      const content =
        typeof given === 'function' ? later(instance, path, given, identity) : checked(path, given)
      const clash = clashAt(path)
      if (clash?.isCertain) {
        const other = owners.get(clash.file) as string
        const fix = site.index.entryForOutput(clash.file)?.page.isIndex
          ? "A README is its folder's index. Give it a `permalink`, or make the module's page in `generate`."
          : 'Rename one of them.'
        return void messages.push({ ...clashMessage(other, label, path, other), fix })
      }
      claims?.add(path)
      owners.set(path, label)
      files.add(path)
      emitted.set(path, { content, owner: module.name })
    }
    const contentOf: FinishContext['contentOf'] = async (page) => {
      const entry = site.index.entryAt(page.path)
      const rendered = entry && (await renderPage(site, entry, { data: { layout: false }, asText: true }))
      if (rendered?.content === undefined)
        throw new Failure(rendered?.messages.filter(({ severity }) => severity === 'error') ?? [])
      return String(rendered.content)
    }
    const context = Object.assign(renderedContext(site, instance, files, keptFor, messages), {
      emit,
      clashAt,
      holdBack,
      contentOf,
      ...pageQueries(site, messages),
    })
    try {
      await instance.call('finish', undefined, () => module.finish?.(context))
    } catch (thrown) {
      messages.push(...messagesOf(thrown))
      finished.failed.add(module.name)
    }
  }
  return finished
}

/** Runs the modules' `check` hooks on these pages. */
export async function checkPages(
  site: Site,
  pages: readonly Page[],
  files: Set<string>,
  keptFor: KeptFor,
  into: MessageList,
): Promise<void> {
  for (const instance of site.runtime.instances) {
    const { module } = instance
    if (!module.check) continue
    const messages: Message[] = []
    const context = renderedContext(site, instance, files, keptFor, messages)
    for (const page of pages) {
      try {
        await instance.call('check', page.source, () => module.check?.(page, context))
      } catch (thrown) {
        messages.push(...messagesOf(thrown))
      }
      if (messages.length > 0) into.add(messages.splice(0), page.source)
    }
  }
}
