import type { ListedFile } from '@millrace/assembly';
import { useQuery } from '@tanstack/react-query';
import { ChevronLeft, ChevronRight, Download } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { formatBytes, formatDuration, formatNumber } from '../format.ts';
import { IconButton } from '../ui/button.tsx';
import { Copyable } from '../ui/copy.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Facts } from '../ui/layout.tsx';
import { Loading } from '../ui/states.tsx';
import { FileSymbol } from './file-symbol.tsx';
import { kindOf, sourceOf, type StepFile } from './files.ts';

const MAX_TEXT_BYTES = 65_536;

interface FileViewerProps {
  files: readonly StepFile[];
  current: StepFile;
  /** With nothing, it closes. */
  onChange: (next?: StepFile) => void;
}

export function FileViewer({
  files,
  current: { step, file },
  onChange,
}: FileViewerProps): ReactNode {
  const index = files.findIndex((other) => other.step === step && other.file.id === file.id);
  const move = (by: number): void => onChange(files.at((index + by) % files.length));
  const onKeyDown = ({ key, target }: KeyboardEvent): void => {
    // A player seeks with these keys.
    if (target instanceof HTMLMediaElement) return;
    if (key === 'ArrowLeft') move(-1);
    if (key === 'ArrowRight') move(1);
  };
  const aside = files.length > 1 && (
    <>
      <small>
        {formatNumber(index + 1)} of {formatNumber(files.length)}
      </small>
      <IconButton icon={ChevronLeft} label="Previous file" onClick={() => move(-1)} />
      <IconButton icon={ChevronRight} label="Next file" onClick={() => move(1)} />
    </>
  );
  const source = sourceOf(file);
  const meta = Object.entries(file.meta).filter(([, value]) => value !== null);
  return (
    <Dialog
      title={file.name}
      size="large"
      aside={aside}
      onKeyDown={onKeyDown}
      onClose={() => onChange()}
    >
      <div className="viewer">
        <div className="stage">
          <Content key={file.id} file={file} />
        </div>
        <div className="viewer-facts stack">
          {source && (
            <a className="button primary" href={source} download={file.name}>
              <Download /> Download
            </a>
          )}
          <Facts
            pairs={[
              ['Step', step],
              ['Type', file.mime],
              ['Size', formatBytes(file.size)],
              ['Made from', step && file.original_name],
              ['Made in', step && formatDuration(file.exec_time)],
              ['URL', <Copyable key="url" what="URL" text={file.ssl_url} />],
            ]}
          />
          {meta.length > 0 && (
            <section>
              <h3>Metadata</h3>
              <Facts
                pairs={meta.map(([key, value]) => [
                  key,
                  typeof value === 'string' ? value : JSON.stringify(value),
                ])}
              />
            </section>
          )}
        </div>
      </div>
    </Dialog>
  );
}

/** Only in elements that run no scripts: an SVG is an image here, and HTML is text. */
function Content({ file }: { file: ListedFile }): ReactNode {
  const [hasFailed, setFailed] = useState(false);
  const source = sourceOf(file);
  if (!source)
    return <FileSymbol file={file} note="It has been exported, so it is not shown here." />;
  if (hasFailed)
    return <FileSymbol file={file} note="This browser can’t show it, or it has expired." />;
  const media = { src: source, onError: () => setFailed(true) };
  switch (kindOf(file)) {
    case 'image':
      return <img {...media} alt={file.name} />;
    case 'video':
      return <video {...media} controls playsInline />;
    case 'audio':
      return <audio {...media} controls />;
    case 'text':
      return <Text file={file} source={source} />;
    default:
      return <FileSymbol file={file} note="There is no preview of this type." />;
  }
}

function Text({ file, source }: { file: ListedFile; source: string }): ReactNode {
  const isCut = file.size > MAX_TEXT_BYTES;
  const { data, error } = useQuery({
    queryKey: ['text', source],
    queryFn: async () => {
      const response = await fetch(source, {
        headers: isCut ? { Range: `bytes=0-${MAX_TEXT_BYTES - 1}` } : {},
      });
      if (!response.ok) throw new Error('It has expired.');
      return response.text();
    },
  });
  if (error) return <FileSymbol file={file} note={error.message} />;
  if (data === undefined) return <Loading />;
  return <pre tabIndex={0}>{isCut ? `${data}\n…` : data}</pre>;
}
