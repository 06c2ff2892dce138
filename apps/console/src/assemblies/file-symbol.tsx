import type { ListedFile } from '@millrace/assembly';
import type { ReactNode } from 'react';
import { FILE_ICONS, kindOf } from './files.ts';

export function FileSymbol({ file, note }: { file: ListedFile; note?: string }): ReactNode {
  const Icon = FILE_ICONS[kindOf(file)];
  return (
    <span className="file-symbol">
      <Icon />
      <b>{file.ext.slice(0, 8)}</b>
      {note}
    </span>
  );
}
