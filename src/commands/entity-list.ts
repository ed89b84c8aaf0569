import { join } from 'node:path'
import { readClock } from '../entities/dates.ts'
import { evaluate } from '../entities/evaluate.ts'
import { PAGE_KEYS } from '../entities/look-up.ts'
import { clockEntities } from '../entities/names.ts'
import { findTemplates } from '../indexing/find-templates.ts'
import { indexSite } from '../indexing/index-site.ts'
import { entityNode, isEntityName, isStandardReference } from '../markup/entity-spans.ts'
import { serialize } from '../markup/tree.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import { CONFIG_MODULE, type RuntimeOptions } from '../modules/runtime.ts'
import type { Project } from '../project/open-project.ts'
import { RunningProject } from '../project/running-project.ts'
import { PageHost } from '../render/page-host.ts'
import { BYSTANDER } from '../site/data-files.ts'
import type { Entry } from '../site/entries.ts'
import { Site } from '../site/site.ts'
import { statOf } from '../system/fingerprint.ts'
import { byCodeUnit, pathFrom } from '../system/paths.ts'

export interface ListedEntity {
  name: string
  /** `built-in`, `config`, a template's or data file's path, or a module's name. */
  origin: string
  /** Null when it needs a page or arguments. */
  value: string | null
}

const BUILT_IN = 'built-in'
const DEEPEST_SITE_KEY = 8
const MOST_DATA_KEYS = 30

/** Every entity that a page may use, by name, with the value that it has on the home page now. */
export async function listEntities(
  project: Project,
  options: Omit<RuntimeOptions, 'config'>,
): Promise<{ entities: ListedEntity[]; messages: Message[] }> {
  const running = new RunningProject(project, options)
  const entities: ListedEntity[] = []
  const messages = [...project.messages]
  try {
    await running.runtime.boot()
    const site = await siteOf(running)
    const home =
      site.index.data.entries.find(({ page, isBroken }) => page.url === '/' && !isBroken) ?? blankPage(site)
    const host = new PageHost(site, home, {})
    for (const [name, { origin, hasValue }] of [...namesOf(host)].sort(([a], [b]) => byCodeUnit(a, b)))
      entities.push({ name, origin, value: hasValue ? await currentValue(name, host) : null })
  } catch (thrown) {
    messages.push(...messagesOf(thrown))
  } finally {
    messages.push(...(await running.runtime.close()), ...running.runtime.messages)
  }
  return { entities, messages }
}

async function siteOf(running: RunningProject): Promise<Site> {
  const { config } = running
  if (statOf(config.source)?.isDirectory()) return (await indexSite(running)).site
  return new Site(
    running,
    { entries: [], assets: [], heldBack: [], templates: findTemplates(running.project).templates },
    readClock(config),
  )
}

function blankPage({ config }: Site): Entry {
  const path = 'index.html'
  const file = join(config.source, path)
  const page = { title: '', url: '/', source: pathFrom(config.root, file), path, output: path, data: {} }
  return { page, file, value: '', folder: '', hash: '', hasMatter: false }
}

function namesOf(host: PageHost): Map<string, { origin: string; hasValue: boolean }> {
  const { config, site } = host
  const names = new Map<string, { origin: string; hasValue: boolean }>()
  const add = (list: Iterable<string>, origin: string, hasValue: boolean) => {
    for (const name of list)
      if (isEntityName(name) && !isStandardReference(name)) names.set(name, { origin, hasValue })
  }
  add(clockEntities.keys(), BUILT_IN, true)
  add(['content', 'include', 'if', 'else', ...PAGE_KEYS.map((field) => `page.${field}`)], BUILT_IN, false)
  const keys = new Set(site.index.pages.flatMap(({ data }) => Object.keys(data)))
  add(
    [...keys].filter((key) => !PAGE_KEYS.includes(key)).map((key) => `page.${key}`),
    'front matter',
    false,
  )
  add(dottedNames('site', config.site, DEEPEST_SITE_KEY), 'config', true)
  for (const { steps, file } of site.data.list()) add(dataNames(steps, site), file, true)
  for (const name of host.definedNames()) {
    const owner = host.definitionOf(name)?.owner
    if (owner === undefined) add([name], pathFrom(config.root, host.templateFile(name) as string), true)
    else if (site.runtime.named(owner)?.isBuiltIn) add([name], BUILT_IN, false)
    else add([name], owner === CONFIG_MODULE ? 'config' : owner, true)
  }
  return names
}

/** A small file is listed by its keys, and any other by its name. */
function dataNames(steps: string[], site: Site): string[] {
  const name = ['data', ...steps.map((step) => step.replace(/[\s.]+/g, '-'))].join('.')
  try {
    const names = dottedNames(name, site.data.find(steps, BYSTANDER).value, DEEPEST_SITE_KEY)
    return names.length <= MOST_DATA_KEYS && names.length > 0 && names.every(isEntityName) ? names : [name]
  } catch (thrown) {
    // A file is at fault only once a page uses it.
    messagesOf(thrown)
    return [name]
  }
}

function dottedNames(name: string, value: unknown, depth: number): string[] {
  const isGroup =
    depth > 0 &&
    typeof value === 'object' &&
    value !== null &&
    Object.getPrototypeOf(value) === Object.prototype
  return isGroup
    ? Object.entries(value).flatMap(([key, item]) => dottedNames(`${name}.${key}`, item, depth - 1))
    : [name]
}

async function currentValue(name: string, shared: PageHost): Promise<string | null> {
  // Each has a host of its own, since the expansion limit is a page's.
  const host = new PageHost(shared.site, shared.entry, {})
  const entity = entityNode(`&${name};`, {
    origin: { ...host.originOf(host.page), format: 'html' },
    offset: -1,
  })
  try {
    const value = await evaluate(
      entity,
      { chain: [host.page.source], content: () => ({ nodes: [entityNode('&content;', entity)] }) },
      host.expander,
    )
    const text = value?.nodes ? serialize(value.nodes) : value?.text
    return text || (host.messages.length > 0 ? null : '')
  } catch (thrown) {
    // Without its arguments, an entity may well fail.
    messagesOf(thrown)
    return null
  }
}
