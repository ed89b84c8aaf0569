import { join, resolve } from 'node:path'
import { isStandardReference } from '../markup/entity-spans.ts'
import { error, Failure, type Message, note, warning } from '../messages/message.ts'
import { CONFIG_MODULE } from '../modules/runtime.ts'
import type { Project } from '../project/open-project.ts'
import { listFiles, templateNameOf } from '../source/discover.ts'
import { statOf } from '../system/fingerprint.ts'
import { pathFrom } from '../system/paths.ts'

/** The files in templates/, by entity name. */
export function findTemplates({ config, ordered }: Project): {
  templates: Map<string, string>
  messages: Message[]
} {
  const { files, messages } = listFiles(config.templates, config, ({ file }) => file === config.out)
  // Every page would be written again with the wrong layout.
  const unreadable = messages.filter(({ code }) => code === 'file-error')
  if (unreadable.length > 0) throw new Failure(unreadable)
  if (config.templates !== join(config.root, 'templates') && !statOf(config.templates)) {
    const message = `There is no templates folder ${pathFrom(config.root, config.templates)}/.`
    messages.push(note('missing-template', message, 'Create it, or correct `templates` in the config.'))
  }
  const templates = new Map<string, string>()
  const shadowed = (name: string, file: string | undefined) => {
    if (!isStandardReference(name)) return
    const message = `&${name}; is a standard HTML reference, and always gives that character.`
    const place = file ? { file: pathFrom(config.root, file) } : {}
    messages.push(warning('shadowed-entity', message, `Rename it, to site-${name} for example.`, place))
  }

  for (const { path, file } of files) {
    const name = templateNameOf(path)
    const other = templates.get(name)
    if (other) {
      const [first, second] = [other, file].map((each) => pathFrom(config.root, each))
      messages.push(
        error('output-clash', `${first} and ${second} are both &${name};.`, 'Rename one of them.', {
          file: second,
        }),
      )
      continue
    }
    templates.set(name, file)
    shadowed(name, file)
  }
  const modules = new Set(
    ordered.flatMap(({ module, origin }) =>
      origin === 'built-in' ? [] : Object.keys(module.entities ?? {}),
    ),
  )
  for (const { module, origin, file } of ordered) {
    for (const [name, entity] of origin === 'built-in' ? [] : Object.entries(module.entities ?? {})) {
      shadowed(name, file)
      const hidden = module.name === CONFIG_MODULE && templates.get(name)
      if (
        !hidden ||
        (typeof entity === 'object' && 'file' in entity && resolve(config.root, entity.file) === hidden)
      )
        continue
      const message = `The config defines &${name}; too, so this template is not used.`
      messages.push(
        note('shadowed-entity', message, 'Remove or rename one.', { file: pathFrom(config.root, hidden) }),
      )
    }
  }
  for (const { path, file } of config.themeParts
    ? listFiles(config.themeParts.templates, config).files
    : []) {
    const name = templateNameOf(path)
    if (!templates.has(name) && !modules.has(name)) templates.set(name, file)
  }
  return { templates, messages }
}
