import { spawn, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'htmledit'
import { onTestFinished } from 'vitest'
import { runInProcess, startInProcess } from './command-line.ts'

export const repository = fileURLToPath(new URL('..', import.meta.url))
const isSource = 'HTMLEDIT_CLI' in process.env
export const cli = process.env.HTMLEDIT_CLI ?? join(repository, 'dist/cli.js')

/** 14:00 UTC on Sunday, 23 April 1995. */
export const epoch = '798645600'

/** Every file under a folder, by its forward-slash path. */
export function snapshot(folder, encoding = 'latin1') {
  if (!fs.existsSync(folder)) return {}
  const paths = fs.readdirSync(folder, { recursive: true }).sort()
  return Object.fromEntries(
    paths
      .filter((path) => fs.lstatSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll('\\', '/'), fs.readFileSync(join(folder, path), encoding)]),
  )
}

/** A project in a temporary folder, which is removed when the test ends. */
export function project(files = {}, prefix = 'htmledit-') {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), prefix)))
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }))
  const usual = { NO_COLOR: '1', SOURCE_DATE_EPOCH: epoch }
  const environment = (env) => ({ ...process.env, ...usual, ...env })

  const it = {
    root,
    path: (name) => join(root, name),
    /** Null removes a file. */
    write(changes) {
      for (const [name, content] of Object.entries(changes)) {
        fs.mkdirSync(dirname(it.path(name)), { recursive: true })
        if (content === null) fs.rmSync(it.path(name), { recursive: true, force: true })
        else fs.writeFileSync(it.path(name), content)
      }
      return it
    },
    /** Lets the project import this repository's packages. */
    withPackages() {
      fs.symlinkSync(join(repository, 'node_modules'), it.path('node_modules'), 'junction')
      return it
    },
    /** A file of the project. */
    text: (name) => fs.readFileSync(it.path(name), 'utf8'),
    /** A file of the output. */
    read: (name) => it.text(join('_site', name)),
    bytes: (name) => fs.readFileSync(it.path(join('_site', name))),
    files: () => Object.keys(snapshot(it.path('_site'))),
    async build(options = {}) {
      const result = await build({ root, ...options })
      return { ...it, ...result, codes: result.messages.map(({ code }) => code) }
    },
    /** Runs a command, in this process when the source is being tested. */
    run: async (args, { env, input, cwd = '.' } = {}) =>
      isSource
        ? runInProcess(args, { cwd: it.path(cwd), env: { ...usual, ...env }, input })
        : it.spawn(args, { env, input, cwd }),
    /** Like `run`, for a command that goes on until it is stopped. */
    launch: (args, { env } = {}) =>
      isSource ? startInProcess(args, { cwd: root, env: { ...usual, ...env } }) : it.start(args, { env }),
    /** Runs a command in a process of its own, for when the process is the subject. */
    spawn: (args, { env, input, cwd = '.', nodeFlags = [] } = {}) =>
      spawnSync(process.execPath, [...nodeFlags, cli, ...args], {
        cwd: it.path(cwd),
        env: environment(env),
        input,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      }),
    start: (args, { env } = {}) =>
      spawn(process.execPath, [cli, ...args], { cwd: root, env: environment(env) }),
  }
  return it.write(files)
}

export function buildSite(files, options) {
  return project(files).build(options)
}

/** One page, with no layout around it. */
export async function renderOne(name, content, options = {}, files = {}) {
  const site = await buildSite(
    { 'templates/layout.html': '&content;', ...files, [`site/${name}`]: content },
    { checkLinks: false, ...options },
  )
  const page = site.pages.find(({ path }) => path === name)
  return { ...site, html: page && site.files().includes(page.output) ? site.read(page.output) : undefined }
}

/** A page's front matter, and its body. */
export const matter = (keys, body = '') => `---\n${keys}\n---\n${body}`

/** Each message, as its severity, its code and where it is. */
export const said = ({ messages }) =>
  messages.map(({ severity, code, file, line }) =>
    `${severity} ${code} ${[file, line].filter(Boolean).join(':')}`.trim(),
  )
