export { addressOf, linkFrom, rootOf } from './config/public-url.ts'
export { globMatcher } from './source/globs.ts'
export { folderOf, pathFrom } from './system/paths.ts'
export {
  decodePath,
  encodePath,
  indexesOf,
  isSitePath,
  outputOfAddress,
  outputOfPath,
  percentDecoded,
  relativePath,
  resolvePath,
  splitUrl,
} from './text/url.ts'
