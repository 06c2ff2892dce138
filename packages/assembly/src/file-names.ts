/** The extension is lowercase, so that a condition on `jpg` holds for a camera's `IMG_1.JPG`. */
export function splitName(name: string): { basename: string; ext: string } {
  const dot = name.lastIndexOf('.');
  if (dot <= 0) return { basename: name, ext: '' };
  return { basename: name.slice(0, dot), ext: name.slice(dot + 1).toLowerCase() };
}

/**
 * A browser that uploads a folder sends `folder/name`. An absolute path, as some clients send,
 * says where the file lay on their disk, which is nobody's business.
 */
export function splitClientPath(path: string): { name: string; folder: string } {
  const segments = path
    .replaceAll('%22', '"')
    .replace(/\p{Cc}/gu, '')
    .split(/[/\\]/);
  const isAbsolute = /^([a-z]:)?$/i.test(segments[0] ?? '');
  const real = segments.filter((segment) => !/^\.{0,2}$/.test(segment));
  const name = real.pop() ?? 'unnamed';
  return { name, folder: isAbsolute ? '' : real.join('/') };
}

/** The rule of `${file.url_name}`. */
export function slugOf(name: string): string {
  return name.replaceAll(' ', '-').replace(/[^\w.-]/gu, '_');
}
