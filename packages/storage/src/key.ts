const KEY_PATTERN = /^[\w-]+(\/[\w-]+)*$/;

export function isKey(text: string): boolean {
  return KEY_PATTERN.test(text);
}

export function checkedKey(key: string): string {
  if (!isKey(key)) throw new Error(`Not a storage key: ${JSON.stringify(key)}`);
  return key;
}
