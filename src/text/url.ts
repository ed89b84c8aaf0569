/** Whether a URL names a path of this site: it has a path, and neither a scheme nor a host. */
export function isSitePath(url: string): boolean {
  return !/^(?:$|[#?]|[/\\]{2}|[a-z][a-z\d+.-]*:)/i.test(url)
}

/** Whether a URL is still to be filled in by PHP or a client-side template. */
export function isTemplated(url: string): boolean {
  return /<[?%]|\{[{%]|\$\{|%(?:BASE_URL|VITE_\w+)%/.test(url)
}

/** A URL's path, and its query and fragment. */
export function splitUrl(url: string): [path: string, suffix: string] {
  const end = url.search(/[?#]/)
  return end < 0 ? [url, ''] : [url.slice(0, end), url.slice(end)]
}

/** Decodes percent escapes, and composes accents as the index does. */
export function decodePath(path: string): string {
  return /[%\u0080-\uFFFF]/.test(path) ? percentDecoded(path).normalize() : path
}

/** An escape that is not valid UTF-8 stays as it is. */
export function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes)
    } catch {
      return escapes
    }
  })
}

export function encodePath(path: string): string {
  if (!/[^\w./@~+=-]/.test(path)) return path
  const encoded = Buffer.from(path).toString('latin1')
  return encoded.replace(
    /[^\w./@~+=-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  )
}

/**
 * The path from the site's root that `path` names when it is written in `folder`.
 * It keeps a final slash, and starts with `../` when it leaves the site.
 */
export function resolvePath(folder: string, path: string): string {
  const joined = path.startsWith('/') ? path.slice(1) : folder + path
  if (!/(?:^|\/)\.\.?(?:\/|$)|\/\//.test(joined)) return joined
  const typed = joined.split('/')
  const steps: string[] = []
  for (const step of typed) {
    if (step === '..' && (steps.at(-1) ?? '..') !== '..') steps.pop()
    else if (step !== '' && step !== '.') steps.push(step)
  }
  return steps.join('/') + (steps.length > 0 && /^\.{0,2}$/.test(typed.at(-1) as string) ? '/' : '')
}

/** The relative URL that leads from `folder` to `path`. Both are from the site's root. */
export function relativePath(folder: string, path: string): string {
  let shared = 0
  for (let end = folder.indexOf('/'); end >= 0; end = folder.indexOf('/', shared)) {
    if (!path.startsWith(folder.slice(shared, end + 1), shared)) break
    shared = end + 1
  }
  const relative = folder.slice(shared).replace(/[^/]*\//g, '../') + path.slice(shared)
  return isSitePath(relative) ? relative : `./${relative}`
}

/** The root-absolute URL at which an output file is served. */
export function urlOfOutput(output: string): string {
  const path = `/${output}`
  return encodePath(path.endsWith('/index.html') ? path.slice(0, -'index.html'.length) : path)
}

/** The files that a server may give for a folder, the likeliest first. */
export function indexesOf(folder: string): string[] {
  const start = folder.replace(/[^/]$/, '$&/')
  return ['html', 'htm', 'shtml', 'shtm'].map((ending) => `${start}index.${ending}`)
}

/** The file that serves a path: itself, or the index of a folder. */
export function outputOfPath(path: string): string {
  return path === '' || path.endsWith('/') ? `${path}index.html` : path
}

/** A path that stays inside the output folder, tidied; undefined for one that would leave it. */
export function safeOutputPath(typed: string): string | undefined {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: no file's name should have one.
  if (/[\0-\x1F]|^[a-z][a-z\d+.-]*:[/\\]|^[a-z]:/i.test(typed)) return undefined
  const path = resolvePath('', typed.replaceAll('\\', '/').replace(/^\/+/, '')).normalize()
  return /^\.\.(?:\/|$)|(?:^|\/)\.(?:git|htmledit[^/]*)(?:\/|$)/i.test(path) ? undefined : path
}

/** The file for an address in front matter: a folder's index, unless `isFile` matches its end. */
export function outputOfAddress(address: string, isFile: RegExp): string | undefined {
  const path = safeOutputPath(decodePath(address.trim()))
  return path === undefined || isFile.test(path) ? path : outputOfPath(path.replace(/([^/])$/, '$1/'))
}

export function* foldersAbove(path: string): Generator<string> {
  for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) yield path.slice(0, end)
}
