export const FILE_TYPES = ['image', 'video', 'audio', 'pdf', 'office', 'xls'] as const;
export type FileType = (typeof FILE_TYPES)[number];

const TYPE_BY_MIME: readonly [RegExp, FileType][] = [
  [/^image\//, 'image'],
  [/^video\//, 'video'],
  [/^audio\//, 'audio'],
  [/^application\/pdf$/, 'pdf'],
  [/^application\/vnd\.(ms-excel|.*spreadsheet)/, 'xls'],
  [/^application\/(msword|rtf|vnd\.(ms-(word|powerpoint)|openxml|oasis\.opendocument))/, 'office'],
];

export function typeOfMime(mime: string | null): FileType | null {
  return TYPE_BY_MIME.find(([pattern]) => pattern.test(mime ?? ''))?.[1] ?? null;
}
