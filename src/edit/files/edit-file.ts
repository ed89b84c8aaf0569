import { isAscii } from 'node:buffer'
import fs from 'node:fs'
import { dirname, sep } from 'node:path'
import type { ResolvedConfig } from '../../config/settings.ts'
import { declaredEncoding } from '../../markup/charset.ts'
import { type Format, formatOf } from '../../markup/origin.ts'
import { error, Failure, placeOf } from '../../messages/message.ts'
import { byteLocator, encoderFor } from '../../source/encoding/encoders.ts'
import { configuredEncoding, readSource, type SourceFile } from '../../source/read-source.ts'
import { encodingLibrary, encodingNamed } from '../../system/encodings.ts'
import { pathFrom, realPath } from '../../system/paths.ts'
import { applyEdits, type Edit, lineEndOf } from '../../text/edits.ts'
import { hasReference, referenceFor } from '../../text/references.ts'
import { leftoverRemover, temporaryFor } from './temporary.ts'

export interface OpenFile extends SourceFile {
  /** Absolute. */
  path: string
  /** From the project root, with forward slashes. */
  file: string
  format: Format
}

const BINARY_SAMPLE = 8000
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the sign of a binary file.
const CONTROLS = /[\0-\x08\x0E-\x1A\x1C-\x1F]/g

export function openFile(path: string, config: ResolvedConfig, format?: Format): OpenFile {
  const file = pathFrom(config.root, path)
  const source = {
    ...readSource(path, config, file),
    path,
    file,
    format: format ?? formatOf(path) ?? 'text',
  }
  return { ...source, encoding: intendedEncoding(source, config) }
}

/** A file that is all ASCII reads the same in any encoding, but new characters must be in the configured one. */
function intendedEncoding({ path, bytes, text, encoding }: OpenFile, config: ResolvedConfig): string {
  const label = encoding === 'utf-8' && configuredEncoding(path, config)
  const configured = label && isAscii(bytes) && encodingNamed(label)
  if (!configured || configured.startsWith('utf-16')) return encoding
  return formatOf(path) === 'html' && declaredEncoding(text) ? encoding : configured
}

/** A page may have a stray control character, even NUL; any other file is judged as git judges it. */
export function isBinary({ path, text }: OpenFile): boolean {
  const sample = text.slice(0, BINARY_SAMPLE)
  if (!formatOf(path) && sample.includes('\0')) return true
  return (sample.match(CONTROLS)?.length ?? 0) > 2 + sample.length / 50
}

export function isInGit(path: string): boolean {
  return realPath(path).toLowerCase().split(sep).includes('.git')
}

/** Changes a file in place. `\n` in an edit stands for the file's own line end. */
export function editFile(
  source: OpenFile,
  edits: readonly Edit[],
  removeLeftovers: (path: string) => void = leftoverRemover(),
): void {
  removeLeftovers(source.path)
  if (edits.length > 0) replaceFile(source, editedBytes(source, edits))
}

/** The edits as they will be written: with the file's line ends, and references for what its encoding lacks. */
export function fitEdits({ text, file, format, encoding }: OpenFile, edits: readonly Edit[]): Edit[] {
  const encoder = encoderFor(encoding)
  const lineEnd = lineEndOf(text)
  return edits.map((edit) => {
    const spell = (character: string) => {
      if (encoder.has(character)) return character
      if (format !== 'text' && !edit.isLiteral && hasReference(character)) return referenceFor(character)
      const message = `This file is in ${encoding}, which has no "${character}".`
      const place = placeOf(file, text, edit.start, edit.end - edit.start)
      throw new Failure(error('unencodable', message, 'Save the file as UTF-8 first.', place))
    }
    return { ...edit, text: edit.text.replace(/\r\n?|\n/g, lineEnd).replace(/[^\0-\x7F]/gu, spell) }
  })
}

/** The file's bytes with the edits made, and every other byte as it was. */
export function editedBytes(source: OpenFile, edits: readonly Edit[]): Buffer {
  const { bytes, text, encoding, bom } = source
  const refusal = (message: string, fix: string) =>
    new Failure(error('unencodable', message, fix, { file: source.file }))
  if (isBinary(source)) throw refusal('This is a binary file.', 'Name only text files.')
  const fitted = fitEdits(source, edits)
  const { encode, has } = encoderFor(encoding)
  const inexact = () =>
    refusal(`This change cannot be made in ${encoding} without another.`, 'Save the file as UTF-8 first.')

  // Its bytes mean what an earlier escape says, so no piece of it can be encoded alone.
  if (encoding === 'iso-2022-jp') {
    if (![...text].every(has) || !bytes.equals(encode(text))) throw inexact()
    return Buffer.from(encode(applyEdits(text, fitted)))
  }
  const byteAt = byteLocator(source)
  const pieces: Uint8Array[] = []
  let done = 0
  for (const edit of fitted) {
    pieces.push(bytes.subarray(done, byteAt(edit.start)), encode(edit.text))
    done = byteAt(edit.end)
  }
  const edited = Buffer.concat([...pieces, bytes.subarray(done)])
  if (encoding === 'utf-8') return edited
  const decoder = new (encodingLibrary().TextDecoder)(encoding, { ignoreBOM: true })
  if (decoder.decode(edited.subarray(bom)) !== applyEdits(text, fitted)) throw inexact()
  return edited
}

/** Puts new bytes in a file, or in a symlink's target, all at once. It refuses a file that has changed since `bytes`. */
export function replaceFile(
  { path, file, bytes }: Pick<OpenFile, 'path' | 'file' | 'bytes'>,
  replacement: Uint8Array,
): void {
  const target = writableTarget({ path, file })
  const { mode, uid, gid } = fs.statSync(target)
  const temporary = temporaryFor(target)
  const descriptor = fs.openSync(temporary, 'wx', 0o600)
  try {
    try {
      fs.writeFileSync(descriptor, replacement)
      keepOwner(descriptor, uid, gid)
      fs.fchmodSync(descriptor, mode)
      fs.fsyncSync(descriptor)
    } finally {
      fs.closeSync(descriptor)
    }
    if (!fs.readFileSync(target).equals(bytes)) {
      const message = 'This file was changed by something else meanwhile, and is left so.'
      throw new Failure(error('file-error', message, 'Try again.', { file }))
    }
    fs.renameSync(temporary, target)
  } catch (thrown) {
    fs.rmSync(temporary, { force: true })
    throw thrown
  }
}

/** The file that a write to this path would replace. It throws if that may not be done. */
export function writableTarget({ path, file }: Pick<OpenFile, 'path' | 'file'>): string {
  if (isInGit(path))
    throw new Failure(error('file-error', 'Files in .git are never changed.', 'Leave it out.', { file }))
  const target = fs.realpathSync.native(path)
  // A rename would go through even when the file itself is read-only.
  for (const each of [target, dirname(target)]) fs.accessSync(each, fs.constants.W_OK)
  return target
}

function keepOwner(descriptor: number, uid: number, gid: number): void {
  try {
    fs.fchownSync(descriptor, uid, gid)
  } catch {
    // Only root may give a file away.
  }
}
