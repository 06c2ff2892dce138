import { messageOf } from '@millrace/assembly';
import { MediaError, type MediaFile } from '../media-file.ts';

/**
 * The front cover, or else the first picture in the file's tags. They are read in this process,
 * which costs a small part of starting ffmpeg.
 */
export async function readArtwork(file: MediaFile): Promise<Buffer | null> {
  const [{ parseFile }, path] = await Promise.all([import('music-metadata'), file.localPath()]);
  const { common } = await parseFile(path, { duration: false }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    throw new MediaError(`the tags can't be read (${messageOf(error).replaceAll(path, 'input')})`);
  });
  const pictures = common.picture ?? [];
  const cover = pictures.find(({ type }) => type === 'Cover (front)') ?? pictures[0];
  return cover ? Buffer.from(cover.data) : null;
}
