export { type BuildResult, build } from './build/build.ts'
export type { ResolvedConfig } from './config/settings.ts'
export type { Entity, EntityContext } from './entities/context.ts'
export type { Node, Tree } from './markup/tree.ts'
export type { Message } from './messages/message.ts'
export {
  type BuildContext,
  type CommandContext,
  defineModule,
  type FinishContext,
  type Module,
  type ModuleContext,
  type StageContext,
} from './modules/module.ts'
export { type BuildOptions, type Config, defineConfig } from './project/user-config.ts'
export type { Page } from './source/page.ts'
