import { indexSite } from '../indexing/index-site.ts'
import { type Message, messagesOf } from '../messages/message.ts'
import type { Command } from '../modules/module.ts'
import type { Instance, RuntimeOptions } from '../modules/runtime.ts'
import type { Project } from '../project/open-project.ts'
import { RunningProject } from '../project/running-project.ts'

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
  const running = new RunningProject(project, options)
  const { runtime } = running
  const instance = runtime.instances.find(({ module }) =>
    Object.hasOwn(module.commands ?? {}, name),
  ) as Instance
  const messages = [...project.messages]
  const loadPages = async () => {
    const indexed = await indexSite(running)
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
