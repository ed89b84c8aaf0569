import { dirname, extname, join, resolve } from 'node:path'
import { type EntityNode, placeOfEntity } from '../../markup/entity-spans.ts'
import { withFootnotes } from '../../markup/footnotes.ts'
import { addHeadingIds, anchorsOf, headingsOf } from '../../markup/headings.ts'
import type { Origin } from '../../markup/origin.ts'
import type { StartTag } from '../../markup/start-tag.ts'
import { bodyOf, headEnd, sectionAt, startsDocument } from '../../markup/structure.ts'
import { tokenize } from '../../markup/tokenize.ts'
import { copyOf, isBlank, isEndOf, type Node } from '../../markup/tree.ts'
import { error, Failure, note, warning } from '../../messages/message.ts'
import { didYouMean } from '../../messages/suggest.ts'
import { isReachable } from '../../source/discover.ts'
import { findFences } from '../../source/front-matter.ts'
import { pathFrom, realPath } from '../../system/paths.ts'
import { escapeAttribute, escapeText } from '../../text/escape.ts'
import { argumentsOf } from '../arguments.ts'
import type { Fragment, Host } from '../host.ts'

// A page may take each of a long file's sections in turn.
const anchorPlaces = new WeakMap<readonly Node[], Map<string, number>>()

export interface IncludeTarget {
  file: string
  id: string | undefined
}

/** Undefined when the file is missing and `isOptional`. */
export function findInclude(
  typed: string | undefined,
  entity: EntityNode,
  host: Host,
  isOptional: boolean,
): IncludeTarget | undefined {
  const { config } = host
  const place = () => placeOfEntity(entity)
  if (!typed)
    throw new Failure(error('bad-argument', '&include; needs a file.', 'Write &include(notes.md);.', place()))

  const fileFor = (path: string) => {
    const steps = path.replaceAll('\\', '/')
    const file = steps.startsWith('/')
      ? join(config.source, steps)
      : resolve(config.root, dirname(entity.origin.file), steps)
    if (isReachable(realPath(file), config))
      return [file, file.normalize('NFD')].find((name) => host.exists(name))
    const message = `Cannot include ${path}: it is outside the project, or in a dot-file.`
    throw new Failure(error('outside-project', message, 'Copy the file into the project.', place()))
  }

  // A file's own name may have a # in it.
  const whole = fileFor(typed)
  const hash = whole ? -1 : typed.lastIndexOf('#')
  const path = hash < 0 ? typed : typed.slice(0, hash)
  const file = whole ?? (path ? fileFor(path) : resolve(config.root, entity.origin.file))
  if (file) return { file, id: hash < 0 ? undefined : typed.slice(hash + 1) }
  if (isOptional) return undefined
  const fix = `A path counts from this file's folder, or with a leading / from ${pathFrom(config.root, config.source) || '.'}/.`
  throw new Failure(error('missing-file', `Cannot include ${path}: there is no such file.`, fix, place()))
}

export function codeBlock(file: string, language: string | undefined, host: Host): Node[] {
  const name = language ?? extname(file).slice(1).toLowerCase()
  const attribute = name ? ` class="language-${escapeAttribute(name)}"` : ''
  const code = escapeText(host.text(file).replace(/\r\n?/g, '\n'))
  return tokenize(`<pre><code${attribute}>${code}</code></pre>`, host.siteOrigin)
}

/** The part that an include takes: an element, a heading's section, or a document's body. */
export function partOf(
  { nodes, origin }: Fragment,
  id: string | undefined,
  entity: EntityNode,
  host: Host,
): readonly Node[] {
  if (id !== undefined) return sectionOf(nodes, id, origin, entity)
  const isShell = (node: Node) =>
    node.type === 'startTag'
      ? /^(?:html|head|body|frameset)$/.test(node.name)
      : /^<(?:!doctype|\?xml)/i.test(node.value)
  const isDocument = startsDocument(nodes) && nodes.some(isShell)
  // A file that opens a document and does not close it is a header, as with server-side includes.
  const isHeader = () =>
    opensFile(entity) && !nodes.some((node) => isEndOf(node, 'body') || isEndOf(node, 'html'))
  const part = isDocument && !isHeader() ? bodyOf(nodes) : nodes

  const lost = part === nodes ? undefined : nodes.slice(0, headEnd(nodes)).find(affectsBody)
  if (part.every(isBlank) && !argumentsOf(entity).has('default')) {
    const [say, why] = part === nodes ? [note, 'is empty'] : [warning, 'has nothing in its body']
    const fix =
      part === nodes
        ? 'Add default="" if that is meant.'
        : 'Take the doctype and the html, head and body tags out of it.'
    host.report(
      say('left-out', `This include gives nothing: ${origin.file} ${why}.`, fix, placeOfEntity(entity)),
    )
  } else if (lost) {
    const message = `Only the body of ${origin.file} is included, and not the <${lost.name}> in its head.`
    host.report(
      note('left-out', message, "Move it into that file's body, or into the layout.", placeOfEntity(entity)),
    )
  }
  return part
}

function affectsBody(node: Node): node is StartTag {
  if (node.type !== 'startTag') return false
  return (
    node.name === 'style' ||
    node.name === 'script' ||
    (node.name === 'link' && /stylesheet/i.test(node.get('rel') ?? ''))
  )
}

function sectionOf(nodes: readonly Node[], id: string, origin: Origin, entity: EntityNode): readonly Node[] {
  let places = anchorPlaces.get(nodes)
  if (!places) {
    // Only the copy gets ids: the including page gives its own, and so repeats none.
    const withIds = nodes.map(copyOf)
    addHeadingIds(withIds, headingsOf(withIds))
    places = new Map()
    for (const [index, node] of withIds.entries())
      for (const anchor of anchorsOf([node])) if (!places.has(anchor)) places.set(anchor, index)
    anchorPlaces.set(nodes, places)
  }
  const index = places.get(id)
  if (index !== undefined) return withFootnotes(sectionAt(nodes, index), nodes)
  const fix = didYouMean(id, places.keys(), (name) => `#${name}`) ?? 'Give the element that id.'
  throw new Failure(
    error('missing-file', `${origin.file} has no element or heading #${id}.`, fix, placeOfEntity(entity)),
  )
}

function opensFile({ origin: { text }, offset }: EntityNode): boolean {
  const before = text.slice(
    Math.min(findFences(text)?.bodyStart ?? 0, Math.max(0, offset)),
    Math.max(0, offset),
  )
  return (
    before.length < 10_000 &&
    !before.replace(/<!--[\s\S]*?-->|<\?[\s\S]*?\?>|<!doctype[^>]*>|<\/?html[^>]*>/gi, '').trim()
  )
}
