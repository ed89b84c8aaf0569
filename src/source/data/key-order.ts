import type { Data } from '../../config/settings.ts'
import type { Outline } from './outline.ts'

/** A map whose keys keep this order. JavaScript alone would put 2023 before 2024, and 10 before 09. */
export function orderedMap(entries: [string, unknown][]): Data {
  const map = Object.fromEntries(entries)
  const keys = entries.map(([key]) => key)
  if (Object.keys(map).every((key, index) => key === keys[index])) return map
  const ownKeys = () => [
    ...new Set([...keys.filter((key) => Object.hasOwn(map, key)), ...Reflect.ownKeys(map)]),
  ]
  return new Proxy(map, { ownKeys })
}

export function hasNumberKeys(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const isMoved = !Array.isArray(value) && /^\d+$/.test(Object.keys(value)[0] ?? '')
  return isMoved || Object.values(value).some(hasNumberKeys)
}

export function inTypedOrder(value: unknown, outline: Outline | undefined): unknown {
  if (typeof value !== 'object' || value === null || !outline) return value
  const { parts } = outline
  if (Array.isArray(value)) return value.map((item, index) => inTypedOrder(item, parts.get(String(index))))
  const keys = new Set([...parts.keys(), ...Object.keys(value)].filter((key) => Object.hasOwn(value, key)))
  return orderedMap(Array.from(keys, (key) => [key, inTypedOrder((value as Data)[key], parts.get(key))]))
}
