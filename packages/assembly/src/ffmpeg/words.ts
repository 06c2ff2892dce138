/** A long list of names, written with space between them. */
export function words(list: string): string[] {
  return list.trim().split(/\s+/);
}
