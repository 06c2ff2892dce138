import { AssemblyError, type Meta } from '@millrace/assembly';
import { isAvifSequence, readAvifSequenceMeta } from './av/avif-sequence.ts';
import { isAudioOrVideo, readAvMeta, unknownAvMeta } from './av/meta.ts';
import { sniffMime, UNKNOWN_MIME } from './detect/mime.ts';
import { isDocument, readDocumentMeta } from './document/meta.ts';
import { FileReader } from './file-reader.ts';
import { readImageMeta, UNKNOWN_IMAGE_META } from './image/meta.ts';
import { MediaError, type MediaFile, type MediaLimits, type MediaTarget } from './media-file.ts';

export interface Inspection {
  mime: string;
  meta: Meta;
  /** Why the metadata couldn't be read, in which case its values are null. */
  problem: string | null;
}

interface Subject {
  target: MediaTarget;
  reader: FileReader;
  mime: string;
  extras: readonly string[];
}

interface MetaReader {
  handles: (mime: string, head: Buffer) => boolean;
  /** It gives a `mime` where the streams tell more than the first bytes did. */
  read: (subject: Subject) => Promise<{ mime?: string; meta: Meta }>;
  /** The metadata of a file that can't be read. */
  unknown: (mime: string) => Meta;
}

/** The first that handles a file reads it. */
const META_READERS: readonly MetaReader[] = [
  {
    handles: (mime, head) => mime === 'image/avif' && isAvifSequence(head),
    read: async ({ target }) => ({
      meta: { ...UNKNOWN_IMAGE_META, ...(await readAvifSequenceMeta(target)) },
    }),
    unknown: () => UNKNOWN_IMAGE_META,
  },
  {
    handles: (mime) => mime.startsWith('image/'),
    read: async ({ reader, mime, target, extras }) => ({
      meta: await readImageMeta(reader, mime, target, extras),
    }),
    unknown: () => UNKNOWN_IMAGE_META,
  },
  {
    handles: isAudioOrVideo,
    read: ({ target, mime, extras }) => readAvMeta(target, mime, extras),
    unknown: unknownAvMeta,
  },
  {
    handles: isDocument,
    read: async ({ target, mime }) => ({ meta: await readDocumentMeta(target, mime) }),
    unknown: () => ({}),
  },
];

/** Known by a sync word of a byte or two, which one in a thousand files of other data starts with. */
const WEAKLY_SIGNED = new Set(['audio/mpeg', 'audio/aac', 'audio/ac3', 'video/mp2t']);

/**
 * Finds a file's type and metadata, with the costly keys that `extras` names. It rejects only if
 * storage fails or `signal` aborts.
 */
export async function inspect(
  file: MediaFile,
  limits: MediaLimits,
  signal: AbortSignal,
  extras: readonly string[] = [],
): Promise<Inspection> {
  const reader = await FileReader.open(file);
  const mime = await sniffMime(reader);
  const metaReader = META_READERS.find(({ handles }) => handles(mime, reader.head));
  if (!metaReader) return { mime, meta: {}, problem: null };
  try {
    const found = await metaReader.read({ target: { file, limits, signal }, reader, mime, extras });
    return { mime, ...found, problem: null };
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof MediaError || error instanceof AssemblyError)) throw error;
    if (error instanceof MediaError && isGuess(mime, reader.head)) {
      return { mime: UNKNOWN_MIME, meta: {}, problem: null };
    }
    return { mime, meta: metaReader.unknown(mime), problem: error.message };
  }
}

function isGuess(mime: string, head: Buffer): boolean {
  return WEAKLY_SIGNED.has(mime) && head.toString('latin1', 0, 3) !== 'ID3';
}
