import { CloudUpload } from 'lucide-react';
import { useLayoutEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { count, formatBytes } from '../format.ts';

interface DropZoneProps {
  /** As in "Drop images here". */
  wants: string;
  files: readonly File[];
  onFiles: (files: File[]) => void;
}

export function bytesOf(files: readonly File[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** Takes files that are dropped anywhere on the page: a miss would make the browser leave it. */
export function DropZone({ wants, files, onFiles }: DropZoneProps): ReactNode {
  const [isOver, setOver] = useState(false);
  const take = (list: FileList | null | undefined): void => {
    if (list?.length) onFiles([...list]);
  };
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take(event.dataTransfer.files);
  });
  useLayoutEffect(() => {
    const listeners = new AbortController();
    // On the way down, before the editor can paste a file's content.
    const options = { capture: true, signal: listeners.signal };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, (event) => onDrag(event), options);
    return () => listeners.abort();
  }, []);

  const hasFiles = files.length > 0;
  const names = files.slice(0, 10).map(({ name }) => name);
  return (
    <label className="drop-zone" data-over={isOver} data-filled={hasFiles}>
      <input
        type="file"
        multiple
        className="unseen"
        aria-label="Choose files"
        onChange={({ target }) => {
          take(target.files);
          target.value = '';
        }}
      />
      <span className="empty-icon">
        <CloudUpload />
      </span>
      <span className="drop-text">
        <strong>
          {hasFiles
            ? `${count(files.length, 'file')}, ${formatBytes(bytesOf(files))}`
            : `Drop ${wants} here`}
        </strong>
        <small>{hasFiles ? names.join(', ') : 'They run through the instructions at once.'}</small>
      </span>
      <span className="button" aria-hidden>
        {hasFiles ? 'Change' : 'Choose files'}
      </span>
    </label>
  );
}
