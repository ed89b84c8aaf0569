import type { Data } from './settings.ts'

function isGroup(value: unknown): value is Data {
  return !!value && Object.getPrototypeOf(value) === Object.prototype
}

/** Groups are merged at any depth, and lists are replaced. */
export function merged(under: Data, over: Data): Data {
  const entries = Object.entries(over).map(([key, value]) => [
    key,
    isGroup(value) && Object.hasOwn(under, key) && isGroup(under[key]) ? merged(under[key], value) : value,
  ])
  return { ...under, ...Object.fromEntries(entries) }
}
