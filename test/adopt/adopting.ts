import { expect } from 'vitest'
import { project, snapshot } from '../site.ts'

/** Adopts the files as `old/` into `new/`, and builds the result. */
export async function adopted(files, ...flags) {
  const folder = project(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`old/${path}`, text])),
  )
  return adoptedFrom(folder, 'old', ...flags)
}

export async function adoptedFrom(folder, source, ...flags) {
  const { status, stdout, stderr } = await folder.run(['adopt', source, '--into', 'new', '--json', ...flags])
  expect(status, stderr).toBe(0)
  const rebuild = async (changes = {}) => {
    folder.write(Object.fromEntries(Object.entries(changes).map(([path, text]) => [`new/${path}`, text])))
    const built = await folder.run(['build'], { cwd: 'new' })
    expect(built.status, built.stderr).toBe(0)
    return snapshot(folder.path('new/_site'))
  }
  return {
    report: JSON.parse(stdout),
    templates: snapshot(folder.path('new/templates')),
    text: (path) => folder.text(`new/${path}`),
    before: snapshot(source === 'old' ? folder.path('old') : source),
    after: await rebuild(),
    rebuild,
  }
}
