/** The most that common file systems allow in one name. */
export const MAX_NAME_BYTES = 255;
const FALLBACK_NAME = 'file';
/** Such as `C:`. Some tools cut off any word that a colon follows. */
const DRIVE = /^\w[\w:]*:/;

/**
 * The names along a path that a stranger wrote, made so that the path stays inside the folder that
 * it is unpacked to, on any system.
 */
export function safeNames(path: string): string[] {
  return (
    path
      .split(/[/\\]/)
      // Windows drops trailing dots and spaces, so more than `..` can mean the parent there.
      .filter((name) => !/^[. ]*$/.test(name))
      // Control characters and lone halves of surrogate pairs.
      .map((name) => name.replace(/[\p{Cc}\p{Cs}]/gu, '_').replace(DRIVE, dropColons))
  );
}

/** Text as one safe name, with no folders. */
export function safeName(text: string): string {
  return safeNames(text).join('_').replace(DRIVE, dropColons) || FALLBACK_NAME;
}

function dropColons(text: string): string {
  return text.replaceAll(':', '_');
}

/** Unlike `splitName`, this keeps the extension's case and dot, and takes `.tar.gz` as one. */
export function splitExtension(name: string): { stem: string; extension: string } {
  const extension = /(?<=.)(\.tar)?\.[a-z\d]{1,16}$/i.exec(name)?.[0] ?? '';
  return { stem: name.slice(0, name.length - extension.length), extension };
}

/** Cuts the end off the stem, between characters, until the name has at most `maxBytes`. */
export function shorten(name: string, maxBytes: number = MAX_NAME_BYTES): string {
  if (Buffer.byteLength(name) <= maxBytes) return name;
  const { stem, extension } = splitExtension(name);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(maxBytes - extension.length));
  // Only dots and spaces may be left of it.
  return safeName(stem.slice(0, read) + extension);
}
