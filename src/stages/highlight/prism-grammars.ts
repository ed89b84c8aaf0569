import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'

export type Token = string | Token[] | { type: string; alias?: string | string[]; content: Token }
type Tokenizer = (code: string) => Token

interface Prism {
  languages: Record<string, object | undefined>
  hooks: { run(name: string, env: object): void }
  tokenize(code: string, grammar: object): Token
}

type Catalogue = Record<string, { alias?: string | string[]; require?: string | string[] }>

const require = createRequire(import.meta.url)
/** What fences are called elsewhere. */
const ALIASES: Record<string, string> = {
  rs: 'rust',
  console: 'shell-session',
  zsh: 'bash',
  golang: 'go',
  'c++': 'cpp',
  'c#': 'csharp',
  mjs: 'javascript',
  cjs: 'javascript',
  jsonc: 'json',
  ps1: 'powershell',
  bat: 'batch',
  make: 'makefile',
  proto: 'protobuf',
  patch: 'diff',
  asm: 'nasm',
  vue: 'markup',
  svelte: 'markup',
}
/** The languages that stand inside another, and add themselves to it when they are loaded. */
const EMBEDDED: Record<string, string[]> = {
  markup: ['css', 'javascript'],
  markdown: ['yaml'],
  php: ['markup'],
}

const tokenizers = new Map<string, Tokenizer>()
const scripts = new Map<string, (...values: unknown[]) => void>()
let catalogue: Catalogue | undefined
let names: Map<string, string> | undefined

export function tokenizerFor(language: string): Tokenizer | undefined {
  catalogue ??= require('prismjs/components.json').languages as Catalogue
  names ??= new Map([
    ...Object.entries(catalogue).flatMap(([name, { alias = [] }]) =>
      [name, alias].flat().map((each) => [each, name] as const),
    ),
    ...Object.entries(ALIASES),
  ])
  const name = language === 'meta' ? undefined : names.get(language)
  if (name && !tokenizers.has(name)) tokenizers.set(name, createTokenizer(name, catalogue))
  return name ? tokenizers.get(name) : undefined
}

/** Grammars change each other, so each language has a Prism of its own, whatever else has been coloured. */
function createTokenizer(name: string, all: Catalogue): Tokenizer {
  const module = { exports: {} }
  run('core', undefined, module)
  const prism = module.exports as Prism
  const loaded = new Set<string>()
  const load = (each: string) => {
    if (loaded.has(each)) return
    for (const needed of [all[each]?.require ?? []].flat()) load(needed)
    loaded.add(each)
    run(each, prism)
  }
  for (const each of [name, ...(EMBEDDED[name] ?? [])]) load(each)
  return (code) => {
    const env = { code, grammar: prism.languages[name] ?? {}, language: name, tokens: code as Token }
    prism.hooks.run('before-tokenize', env)
    env.tokens = prism.tokenize(env.code, env.grammar)
    prism.hooks.run('after-tokenize', env)
    return env.tokens
  }
}

/** Prism's files are scripts that expect globals, and would set some. */
function run(component: string, prism?: Prism, module?: object): void {
  let script = scripts.get(component)
  if (!script) {
    const filename = require.resolve(`prismjs/components/prism-${component}.min.js`)
    const parameters = ['Prism', 'module', 'global', 'window', 'self', 'document', 'WorkerGlobalScope']
    script = compileFunction(readFileSync(filename, 'utf8'), parameters, { filename }) as () => void
    scripts.set(component, script)
  }
  script(prism, module)
}
