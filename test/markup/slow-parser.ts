/** A remark plugin that registers empty syntax, and so has htmledit use remark's own parser. */
export function slowParser() {
  this.data('micromarkExtensions', [{}])
}
