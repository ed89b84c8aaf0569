import { checkSourceFolder, indexSite } from '../indexing/index-site.ts'
import { formatOf } from '../markup/origin.ts'
import { error, failsBuild, type Message, messagesOf, Refusal } from '../messages/message.ts'
import { MessageList } from '../messages/message-list.ts'
import { interruption } from '../modules/watchdog.ts'
import { lockOutput } from '../output/lock.ts'
import { GENERATED } from '../output/manifest.ts'
import { checkOutputFolder, OutputFolder } from '../output/output-folder.ts'
import { openProject, type Project } from '../project/open-project.ts'
import { RunningProject } from '../project/running-project.ts'
import { silencerOf } from '../project/silence.ts'
import type { BuildOptions } from '../project/user-config.ts'
import { besideDrafts, checkPages, finishSite } from '../render/finish-hooks.ts'
import type { Page } from '../source/page.ts'
import { PAGEWISE_FINISHERS } from '../stages/built-in.ts'
import { byCodeUnit, isWithin, pathFrom } from '../system/paths.ts'
import { ifDiskAllows, ignoreStateInGit } from '../system/state.ts'
import { Cache } from './cache.ts'
import { scanChanged } from './changed-pages.ts'
import { Exporter } from './exporter.ts'
import { ReadPages } from './read-pages.ts'
import { DiskThread } from './threads/disk-thread.ts'
import { Threads } from './threads/render-threads.ts'

export interface BuildResult {
  /** No errors, and under `strict` no warnings. */
  ok: boolean
  pages: readonly Page[]
  /** How many pages were rendered, rather than found unchanged. */
  rendered: number
  /** How many files were written. One whose bytes are the same is not. */
  written: number
  messages: Message[]
}

/** What the command line asks for beyond the public options. */
export interface Controls {
  /** Write nothing at all. */
  dryRun?: boolean
  profile?: boolean | undefined
  onProgress?: ((done: number, total: number, of?: 'files') => void) | undefined
  onLog?: ((line: string) => void) | undefined
}

export interface BuildReport extends BuildResult {
  /** Bad usage or config stopped the build. */
  isRefused: boolean
  project?: Project
  copied: number
  removed: number
  textPages: number
  drafts: number
  /** How many messages the config's `silence` has hidden. */
  silenced: number
  /** Milliseconds in each module, over all threads. */
  times: Map<string, number>
}

/** Builds the site. It neither prints nor exits: every fault, even a bad config, comes back in `messages`. */
export async function build(options: BuildOptions = {}): Promise<BuildResult> {
  const { ok, pages, rendered, written, messages } = await runBuild(options, {})
  return { ok, pages, rendered, written, messages }
}

export async function runBuild(options: BuildOptions, controls: Controls): Promise<BuildReport> {
  const { root, config, strict, drafts, force, jobs, signal, ...overrides } = options
  const messages = new MessageList()
  const report: BuildReport = {
    ok: false,
    isRefused: false,
    pages: [],
    rendered: 0,
    written: 0,
    copied: 0,
    removed: 0,
    textPages: 0,
    drafts: 0,
    silenced: 0,
    times: new Map(),
    messages: [],
  }
  const cleanUps: (() => unknown)[] = []
  const attempt = async (step: () => unknown) => {
    try {
      await step()
    } catch (thrown) {
      report.isRefused ||= thrown instanceof Refusal
      messages.add(messagesOf(thrown))
    }
  }

  try {
    await attempt(async () => {
      if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1)) {
        throw new Refusal(
          error('bad-config', `\`jobs\` cannot be ${jobs}.`, 'Make it a whole number, 1 or more.'),
        )
      }
      report.project = await openProject({ root, config, drafts, overrides, bundles: force ? {} : undefined })
      messages.silencer = silencerOf(report.project.config)
      messages.add(report.project.messages)
      await exportSite(report.project, { force, jobs, signal, ...controls }, { report, messages, cleanUps })
    })
  } finally {
    for (const cleanUp of cleanUps.reverse()) await attempt(cleanUp)
  }
  report.messages = messages.toArray()
  report.silenced = messages.silenced
  report.ok = !report.messages.some((message) => failsBuild(message, strict))
  return report
}

interface Tally {
  report: BuildReport
  messages: MessageList
  /** Run in reverse, however the build ends. */
  cleanUps: (() => unknown)[]
}

async function exportSite(
  project: Project,
  settings: Controls & Pick<BuildOptions, 'force' | 'jobs' | 'signal'>,
  { report, messages, cleanUps }: Tally,
): Promise<void> {
  const { config } = project
  const { dryRun, force, jobs, signal, profile, onLog, onProgress } = settings
  const stopIfInterrupted = () => {
    if (signal?.aborted) throw interruption()
  }
  checkSourceFolder(config)
  checkOutputFolder(config)

  const running = new RunningProject(project, { signal, profile, onLog })
  const threads = new Threads(running)
  const disk = new DiskThread(jobs)
  const logged: Message[] = []
  const addTime = (name: string, time: number) => report.times.set(name, (report.times.get(name) ?? 0) + time)
  cleanUps.push(async () => {
    const exits = await running.runtime.close()
    // Sorted, since threads log in no fixed order.
    messages.add([...logged, ...running.runtime.messages].sort((a, b) => byCodeUnit(a.message, b.message)))
    messages.add(exits)
    for (const { module, time } of running.runtime.instances) addTime(module.name, time)
  })
  await running.runtime.boot()

  const lock = dryRun
    ? undefined
    : await lockOutput(
        config.out,
        (claims) =>
          onLog?.(`Waiting for another build of this folder, which holds ${pathFrom('.', claims)}.`),
        signal,
      )
  cleanUps.push(
    () => lock?.release(),
    () => threads.close(),
    () => disk.close(),
  )
  const folder = lock && new OutputFolder(config)
  const cache = new Cache(project, !force && !dryRun, !dryRun)
  const readPages = new ReadPages(config, disk, !running.pipeline.hasRemark)
  const shared = { config, cache, threads, disk, readPages, jobs }
  const exporter = new Exporter({ ...shared, running, messages, scratch: lock?.scratch, onProgress })

  const {
    site,
    isComplete,
    messages: found,
  } = await indexSite(running, (sources) => scanChanged(sources, shared))
  site.derived.isReadOnly = !folder
  const { pages } = site.index
  const planned = site.index.outputs()
  messages.add(found)
  report.pages = pages
  report.textPages = pages.filter(({ path }) => formatOf(path) === 'text').length
  stopIfInterrupted()

  folder?.claim(planned)
  await exporter.pages(site)
  for (const farewell of await threads.close()) {
    logged.push(...farewell.messages)
    for (const [key, value] of farewell.facts) site.facts.saw(key, value)
    for (const [name, time] of farewell.times) addTime(name, time)
  }
  // A page has asked for data from the output folder, where a copied file could overwrite it.
  const unsafe =
    isWithin(config.out, config.data) && messages.toArray().find(({ code }) => code === 'unsafe-output')
  if (unsafe) throw new Refusal(unsafe)
  // Whether a file beside a draft is published is known only after `finish`.
  const { assets, heldBack } = site.index.data
  const isBesideDraft = besideDrafts(heldBack)
  exporter.assets(assets.filter(({ path }) => !isBesideDraft(path)))

  const keptFor = ({ path }: Page) => exporter.outcomes.get(path)?.kept
  const finished = await finishSite(site, keptFor)
  messages.add(finished.messages)
  stopIfInterrupted()
  for (const [path, { owner }] of finished.emitted) planned.set(path, owner)
  for (const path of finished.heldBack) planned.delete(path)
  folder?.claim(planned)
  exporter.assets(assets.filter(({ path }) => isBesideDraft(path) && !finished.heldBack.has(path)))
  await exporter.emitted(finished, site)
  stopIfInterrupted()
  Object.assign(report, { copied: assets.length - finished.heldBack.size, drafts: heldBack.length })
  await checkPages(site, pages, finished.files, keptFor, messages)
  await exporter.settled()
  Object.assign(report, { rendered: exporter.rendered, written: exporter.written })
  if (!folder) return

  const failed = new Set(
    [...planned.keys()].filter((path) => !exporter.current.has(path)).map((path) => planned.get(path)),
  )
  const broken = site.index.data.entries.filter(({ isBroken }) => isBroken).map(({ page }) => page.source)
  // A page that cannot be read may be the one that asked for a redirect or a tag's page.
  const derived = broken.length > 0 ? [GENERATED, ...project.ordered.map(({ module }) => module.name)] : []
  // A page that has failed stays as it was, and still shows its pictures.
  if (failed.size > 0) derived.push(...PAGEWISE_FINISHERS)
  for (const owner of [...broken, ...derived]) failed.add(owner)
  folder.settle(
    exporter.current,
    (owner, path) => !isComplete || planned.has(path) || failed.has(owner) || finished.failed.has(owner),
  )
  report.removed = folder.removed
  // A page that has failed will want its files again.
  if (!messages.toArray().some(({ severity }) => severity === 'error'))
    site.derived.prune(finished.emitted.values(), site.facts.hashes())
  ignoreStateInGit(config.root)
  ifDiskAllows(() => cache.save(site.facts))
  project.loader.save()
}
