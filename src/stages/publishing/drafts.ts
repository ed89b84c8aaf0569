import { flagOf, type Module } from 'htmledit/module'

/** Keeps a page marked `draft`, or `permalink: false`, out of the index, and so out of everything. */
export const drafts: Module = {
  name: 'htmledit:drafts',
  version: '1.0.0',
  pure: true,
  prepare: ({ data }, { config }) =>
    (flagOf(data.draft) && !config.drafts) || data.permalink === false ? false : undefined,
}
