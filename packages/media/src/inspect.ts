import { AssemblyError, type Meta } from '@millrace/assembly';
import { isAudioOrVideo, readAvMeta, unknownAvMeta } from './av/meta.ts';
import { sniffMime, UNKNOWN_MIME } from './detect/mime.ts';
import { isDocument, readDocumentMeta } from './document/meta.ts';
import { FileReader } from './file-reader.ts';
import { readImageMeta, UNKNOWN_IMAGE_META } from './image/meta.ts';
import { MediaError, type MediaFile, type MediaLimits } from './media-file.ts';

export interface Inspection {
  mime: string;
  meta: Meta;
  /** Why the metadata couldn't be read, in which case its values are null. */
  problem: string | null;
}

/** Known by a sync word of a byte or two, which one in a thousand files of other data starts with. */
const WEAKLY_SIGNED = new Set(['audio/mpeg', 'audio/aac', 'audio/ac3', 'video/mp2t']);

/** Finds a file's type and basic metadata. It rejects only if storage fails or `signal` aborts. */
export async function inspect(
  file: MediaFile,
  limits: MediaLimits,
  signal: AbortSignal,
  extras: readonly string[] = [],
): Promise<Inspection> {
  const reader = await FileReader.open(file);
  const mime = await sniffMime(reader);
  const isImage = mime.startsWith('image/');
  const isOther = !isImage && !isAudioOrVideo(mime);
  if (isOther && !isDocument(mime)) return { mime, meta: {}, problem: null };
  try {
    const target = { file, limits, signal };
    if (isOther) return { mime, meta: await readDocumentMeta(target, mime), problem: null };
    if (isImage) return { mime, meta: await readImageMeta(reader, mime, target, extras), problem: null };
    return { ...(await readAvMeta(target, mime, extras)), problem: null };
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof MediaError || error instanceof AssemblyError)) throw error;
    const hasTag = reader.head.toString('latin1', 0, 3) === 'ID3';
    if (error instanceof MediaError && WEAKLY_SIGNED.has(mime) && !hasTag) {
      return { mime: UNKNOWN_MIME, meta: {}, problem: null };
    }
    return {
      mime,
      meta: isOther ? {} : isImage ? UNKNOWN_IMAGE_META : unknownAvMeta(mime),
      problem: error.message,
    };
  }
}
