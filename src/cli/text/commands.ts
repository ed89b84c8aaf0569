import type { Command } from 'commander'
import { addEntities } from '../site/entities.ts'
import { addFilters } from './filters.ts'
import { addFind } from './find.ts'
import { addKeywords } from './keywords.ts'
import { addReplace } from './replace.ts'

export function addTextCommands(program: Command): void {
  for (const add of [addFind, addReplace, addKeywords, addEntities, addFilters]) add(program)
}
