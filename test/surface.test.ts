import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { configKeys } from '../src/config/schema.ts'
import { messageCodes } from '../src/messages/message.ts'
import { project, repository, snapshot } from './site.ts'

// Everything listed here is public. Add to it with care, and never take from it.
const words = (text) => text.trim().split(/\s+/).sort()
const read = (path) => readFileSync(join(repository, path), 'utf8')
const firstColumnOf = (page, heading) =>
  words(
    [
      ...read(`site/docs/${page}`)
        .split(heading)[1]
        .split('\n## ')[0]
        .matchAll(/^\| `(.+?)` \|/gm),
    ]
      .map(([, name]) => name)
      .join(' '),
  )

test('exports', async () => {
  expect(Object.keys(JSON.parse(read('package.json')).exports)).toEqual([
    '.',
    './module',
    './text',
    './tree',
    './unified',
    './url',
    './vite',
    './package.json',
  ])
  expect(Object.keys(await import('htmledit')).sort()).toEqual(words('build defineConfig defineModule'))
  expect(Object.keys(await import('htmledit/vite'))).toEqual(['default'])
  expect(Object.keys(await import('htmledit/text')).sort()).toEqual(
    words('clean convert encode find paragraphs preprocess replace strip unwrap wrap'),
  )
  expect(Object.keys(await import('htmledit/unified')).sort()).toEqual(
    words('rehypeConvert rehypeEntities rehypeKeywords rehypeText remarkEntities'),
  )
  expect(
    read('src/index.ts')
      .match(/\b[A-Z]\w+/g)
      .sort(),
  ).toEqual(
    words(
      'BuildContext BuildOptions BuildResult CommandContext Config Entity EntityContext FinishContext Message Module ModuleContext Node Page ResolvedConfig StageContext Tree',
    ),
  )
})

test.each([
  [
    'tree',
    `addHeadingIds afterCharset anchorsOf bodyOf elementAt escapeAttribute escapeText escapeXml fromMarkdown headEnd headingsOf
    isEndOf isStartOf lineOf mapProse mapUrls markCurrent parse refold resolverFor serialize stage startsDocument textOf`,
  ],
  [
    'url',
    `addressOf decodePath encodePath folderOf globMatcher indexesOf isSitePath linkFrom outputOfAddress outputOfPath pathFrom
    percentDecoded relativePath resolvePath rootOf splitUrl`,
  ],
  [
    'module',
    'checkLimit didYouMean fail flagOf formatOf isHtmlPage isIndexPage isNotFoundPage isYes lastChangeOf listOf nameOfSite termsOf textSteps unlessBlank',
  ],
])('the exports of htmledit/%s, each of them in the manual', async (entry, names) => {
  const section = read('site/docs/stages.md').split(`## htmledit/${entry}\n`)[1].split('\n## ')[0]
  expect(Object.keys(await import(`../src/${entry}.ts`)).sort()).toEqual(words(names))
  expect(words(names).filter((name) => !section.includes(`\`${name}(`))).toEqual([])
})

const filter = 'as config encoding lines write'
const commands = {
  init: 'template',
  adopt: 'dry-run into json unify',
  serve: 'base config encoding host no-panel open port theme',
  build: 'base config drafts encoding force jobs json out profile quiet strict theme',
  check: 'base config drafts encoding jobs json quiet theme',
  eject: 'config source theme',
  modules: 'config json',
  find: 'again case-sensitive config encoding files-with-matches international json mode source',
  replace: 'config encoding ignore-accents ignore-case lines mode regex source undo write',
  keywords: 'add config encoding remove suggest',
  entities: 'config encoding json',
  preprocess: `${filter} no-convert reverse table`,
  convert: `${filter} reverse table`,
  encode: `${filter} reverse`,
  paragraphs: filter,
  unwrap: filter,
  wrap: `${filter} left right`,
  strip: filter,
  clean: filter,
}

test('commands', async () => {
  const site = project()
  expect((await site.run(['--help'])).stdout.split(/Commands:|Example:/)[1].match(/(?<=^ {2})\w+/gm)).toEqual(
    [...Object.keys(commands), 'help'],
  )
  expect((await site.run(['--version'])).stdout).toBe(`${JSON.parse(read('package.json')).version}\n`)
})

test.each(Object.entries(commands))('the flags of %s, and its example', async (name, flags) => {
  const { stdout } = await project().run([name, '--help'])
  expect(stdout.match(/(?<=^ {2}(?:-\w, )?--)[\w-]+/gm).sort()).toEqual(words(`help ${flags}`))
  expect(stdout).toMatch(new RegExp(`Example:\n.*htmledit ${name}`))
})

test('config keys, each of them in the manual', () => {
  const keys =
    words(`labels languages base bundles checkLinks convert copy current data defaults encoding entities feed future links silence highlight ignore images keepEncoding keywords locale markdown modules out
    plugins pure rehype remark remarkRehype search site source ssi tables taxonomies templates text theme timeZone url urls userModules`)
  expect(configKeys.toSorted()).toEqual(keys)
  expect(firstColumnOf('config.md', '## Keys')).toEqual(keys)
})

test('message codes, each of them used and in the manual', () => {
  const codes =
    words(`alias-clash ambiguous-date bad-argument bad-config bad-data bad-date bad-front-matter bad-module bad-path
    broken-fragment broken-link case-mismatch file-error guessed-encoding hook-unsettled include-cycle interrupted
    limit-exceeded missing-content missing-file missing-source missing-template missing-value module-conflict
    module-error module-fallback module-message module-rejected module-superseded order-cycle output-clash
    outside-project server-error shadowed-entity shallow-clone straddling-match stray-byte undo-refused unencodable
    ambiguous-link encoding-mismatch foreign-syntax future-date git-failed held-back ignored-value left-out lost-markup bad-condition listing-cycle unpaired-entity
    bad-directive needs-server wrapped-fragment bad-picture missing-package not-compiled script-url unexpanded-entity unknown-entity unknown-table unsafe-output
    bad-math syntax-off unclosed-container`)
  const source = Object.values(snapshot(join(repository, 'src'))).join('')
  expect(messageCodes.toSorted()).toEqual(codes)
  expect(firstColumnOf('messages.md', '## Codes')).toEqual(codes)
  expect(codes.filter((code) => source.split(`'${code}'`).length < 3)).toEqual([])
})
