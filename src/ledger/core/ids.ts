/** A row id from outside. Text that is no id gives -1, which finds nothing, like any unknown id. */
export function parseId(text: string): number {
  return /^[1-9]\d{0,8}$/.test(text) ? Number(text) : -1;
}
