/** The same for `First name`, `first_name` and `first-name`. */
export function looseKey(key: string): string {
  return key
    .normalize()
    .toLowerCase()
    .replace(/[\s._-]+/g, '-')
}

/** The key of `data` that is spelled like `typed`, or else loosely so. */
export function keyLike(typed: string, data: object): string | undefined {
  if (Object.hasOwn(data, typed)) return typed
  const loose = looseKey(typed)
  return Object.keys(data).find((key) => looseKey(key) === loose)
}
