export const modes = ['any', 'chars', 'words', 'string', 'whole'] as const

export type Mode = (typeof modes)[number]
