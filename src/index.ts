export type { Message } from './config/message.ts'
export type { ResolvedConfig } from './config/settings.ts'
export type { Entity, EntityContext } from './entities/context.ts'
export { type BuildResult, build } from './export/build.ts'
export { type BuildOptions, type Config, defineConfig } from './export/options.ts'
export {
  type BuildContext,
  type CommandContext,
  defineModule,
  type FinishContext,
  type Module,
  type ModuleContext,
  type StageContext,
} from './modules/module.ts'
export type { Page } from './source/page.ts'
export type { Node, Tree } from './source/tree.ts'
