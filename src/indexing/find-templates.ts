import { isStandardReference } from '../markup/entity-spans.ts'
import { error, type Message, warning } from '../messages/message.ts'
import type { Project } from '../project/open-project.ts'
import { listFiles, templateNameOf } from '../source/discover.ts'
import { pathFrom } from '../system/paths.ts'

/** The files in templates/, by entity name. */
export function findTemplates({ config, ordered }: Project): {
  templates: Map<string, string>
  messages: Message[]
} {
  const { files, messages } = listFiles(config.templates, config, ({ file }) => file === config.out)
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
  for (const { module, origin, file } of ordered) {
    if (origin !== 'built-in') for (const name of Object.keys(module.entities ?? {})) shadowed(name, file)
  }
  return { templates, messages }
}
