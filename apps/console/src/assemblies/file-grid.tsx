import type { ListedFile } from '@millrace/assembly';
import { Download, ExternalLink, Play } from 'lucide-react';
import { memo, useState, type ReactNode } from 'react';
import { VirtualGrid } from '../ui/virtual-grid.tsx';
import { FileSymbol } from './file-symbol.tsx';
import { FileViewer } from './file-viewer.tsx';
import { describeFile, kindOf, sourceOf, storedUrlOf, type StepFile } from './files.ts';

/** A larger picture is loaded only when it is opened. */
const MAX_THUMBNAIL_BYTES = 20_000_000;

export function FileGrid({
  label,
  files,
}: {
  label: string;
  files: readonly StepFile[];
}): ReactNode {
  // The list may grow while one is open, so it is not held by its index.
  const [open, setOpen] = useState<StepFile>();
  return (
    <div className="file-grid">
      <VirtualGrid label={label} items={files} minWidth={150} rowHeight={200}>
        {({ step, file }) => <Tile key={file.id} step={step} file={file} onOpen={setOpen} />}
      </VirtualGrid>
      {open && <FileViewer files={files} current={open} onChange={setOpen} />}
    </div>
  );
}

interface TileProps extends StepFile {
  onOpen: (file: StepFile) => void;
}

const Tile = memo(function Tile({ step, file, onOpen }: TileProps): ReactNode {
  const source = sourceOf(file);
  const stored = storedUrlOf(file);
  return (
    <div className="tile">
      <button type="button" aria-label={`View ${file.name}`} onClick={() => onOpen({ step, file })}>
        <Thumbnail file={file} />
        {step !== undefined && <span className="tile-step">{step}</span>}
      </button>
      <div className="tile-caption">
        <strong title={file.name}>{file.name}</strong>
        <small>{describeFile(file)}</small>
        {source ? (
          <a
            className="icon-button"
            href={source}
            download={file.name}
            aria-label={`Download ${file.name}`}
            title="Download"
          >
            <Download />
          </a>
        ) : (
          stored && (
            <a
              className="icon-button"
              href={stored}
              target="_blank"
              rel="noreferrer"
              aria-label={`Open ${file.name} where it is stored`}
              title="Open where it is stored"
            >
              <ExternalLink />
            </a>
          )
        )}
      </div>
    </div>
  );
});

function Thumbnail({ file }: { file: ListedFile }): ReactNode {
  const [hasFailed, setFailed] = useState(false);
  const [source, kind] = [sourceOf(file), kindOf(file)];
  const onError = (): void => setFailed(true);
  if (!source || hasFailed) return <FileSymbol file={file} />;
  if (kind === 'image' && file.size <= MAX_THUMBNAIL_BYTES)
    return <img src={source} alt="" decoding="async" onError={onError} />;
  if (kind !== 'video') return <FileSymbol file={file} />;
  return (
    <>
      <video
        src={`${source}#t=0.1`}
        preload="metadata"
        muted
        playsInline
        tabIndex={-1}
        onError={onError}
      />
      <span className="tile-play">
        <Play />
      </span>
    </>
  );
}
