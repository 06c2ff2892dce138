export const TUS_PATH = '/resumable/files';

/** One segment deep, as old clients assume. */
export const UPDATES_PATH = '/updates';

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}

/** Takes `user:password@` out of every URL in the text. */
export function withoutUserInfo(text: string): string {
  return text.replace(/(?<=:\/\/)[^/?#\s"]+@/g, '');
}
