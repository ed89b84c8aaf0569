import { type Message, messagesOf } from '../config/message.ts'
import type { Command } from '../modules/module.ts'
import type { Instance, RuntimeOptions } from '../modules/runtime.ts'
import { Builder } from './builder.ts'
import { indexSite } from './indexing.ts'
import type { Project } from './project.ts'

export function commandsOf({ ordered }: Project): Map<string, Command> {
  return new Map(ordered.flatMap(({ module }) => Object.entries(module.commands ?? {})))
}

/** Runs a module's command between the modules' `init` and `exit`. */
export async function runCommand(
  project: Project,
  name: string,
  args: string[],
  options: Omit<RuntimeOptions, 'config'>,
): Promise<{ code: number; messages: Message[] }> {
  const builder = new Builder(project, options)
  const { runtime } = builder
  const instance = runtime.instances.find(({ module }) =>
    Object.hasOwn(module.commands ?? {}, name),
  ) as Instance
  const messages = [...project.messages]
  const loadPages = async () => {
    const indexed = await indexSite(builder)
    messages.push(...indexed.messages)
    return indexed.site.index.pages
  }
  let result: unknown
  try {
    await runtime.boot()
    result = await instance.call(`command ${name}`, undefined, () =>
      instance.module.commands?.[name]?.run({ ...instance.context, args, loadPages }),
    )
  } catch (thrown) {
    messages.push(...messagesOf(thrown))
  } finally {
    messages.push(...(await runtime.close()), ...runtime.messages)
  }
  const hasFailed = messages.some(({ severity }) => severity === 'error')
  return { code: (Number.isInteger(result) && (result as number)) || Number(hasFailed), messages }
}
