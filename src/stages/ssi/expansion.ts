import { checkLimit, fail } from 'htmledit/module'
import type { Origin } from 'htmledit/tree'
import { type Directive, directivesIn } from './directives.ts'
import type { At, Server } from './server.ts'
import { Variables } from './variables.ts'

/** A text that has directives in it. */
export interface Source {
  /** From the site's root. Its includes count from here. */
  path: string
  text: string
  start: number
  directives: Directive[]
  /** Undefined for the page, whose text may come from many files. */
  origin: Origin | undefined
  placeOf(directive: Directive): At
}

/** A stretch of the result. It has no `source` if a directive made it. */
export interface Stretch {
  text: string
  source?: Source
  offset: number
}

// A server leaves the directives in these alone.
const UNPARSED = /\.(?:te?xt|md|markdown|log|csv|css|[cm]?js|json)$/i
const DATA_ENTITY = /(?<![\w&)\]])&(?:page|site|data|date|time)\.[\w.-]+;/
// So that includes which give nothing still reach the limit soon.
const COST_OF_DIRECTIVE = 256

/** What the files of one page share while their directives are carried out. */
export class Expansion {
  readonly server: Server
  readonly variables: Variables
  stretches: Stretch[] = []
  readonly #sources = new Map<string, Source>()
  readonly #chain: string[]
  #spent = 0

  constructor(server: Server) {
    this.server = server
    this.variables = new Variables(server)
    this.#chain = [server.path]
  }

  spend(length: number, at: At): void {
    this.#spent += length
    checkLimit('expansionBytes', this.#spent, at)
  }

  /** Calls `expand` with an included file. A file may include itself, as long as a condition ends that. */
  within(
    path: string,
    read: () => { origin: Origin; start: number },
    at: At,
    expand: (source: Source) => void,
  ): void {
    const source = this.#sources.get(path) ?? this.#noteEntity(sourceOf(path, read()))
    this.#sources.set(path, source)
    this.spend(source.text.length + COST_OF_DIRECTIVE * (1 + source.directives.length), at)
    try {
      checkLimit('includeDepth', this.#chain.length, at)
    } catch (thrown) {
      const first = this.#chain.lastIndexOf(path)
      if (first < 0) throw thrown
      const message = `These files include each other: ${[...this.#chain.slice(first), path].join(' → ')}.`
      fail(message, { code: 'include-cycle', fix: 'Remove one of the includes.', at })
    }
    this.#chain.push(path)
    expand(source)
    this.#chain.pop()
  }

  #noteEntity(source: Source): Source {
    const { origin, path, text } = source
    const entity = UNPARSED.test(path) ? null : DATA_ENTITY.exec(text)
    if (entity && origin)
      this.server.warn(`${entity[0]} is not expanded, since #include splices a file as it is.`, {
        code: 'unexpanded-entity',
        fix: `Write &include(/${path}); in place of the directive.`,
        at: { origin, offset: entity.index, length: entity[0].length },
        severity: 'note',
      })
    return source
  }
}

export function sourceOf(path: string, { origin, start }: { origin: Origin; start: number }): Source {
  const { text } = origin
  return {
    path,
    text,
    start,
    origin,
    directives: UNPARSED.test(path) ? [] : directivesIn(text, (offset) => offset >= start),
    placeOf: ({ start: offset, end }) => ({ origin, offset, length: end - offset }),
  }
}
