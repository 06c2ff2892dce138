import type { LogEntry } from './av/command.ts';
import { isAudioOrVideo } from './av/meta.ts';
import { scanPackets } from './av/packets.ts';
import { isEstimated, probe } from './av/probe.ts';
import { findShortfall } from './declared-size.ts';
import { FileReader } from './file-reader.ts';
import { decodeFully } from './image/decode.ts';
import { readImageMeta } from './image/meta.ts';
import { isDecodable } from './image/open.ts';
import { MediaError, type MediaFile, type MediaLimits, type MediaTarget } from './media-file.ts';
import { rounded } from './numbers.ts';

/** Decoding all of a film would take minutes. Every packet is read, but only this much is decoded. */
const DECODED_SECONDS = { audio: 600, video: 10 };
/** Headers round, and encoders pad. */
const DURATION_SLACK = { seconds: 0.5, share: 0.02 };

/**
 * Why an image, audio or video file is truncated or corrupt, as a phrase to follow its name. Null if
 * it is sound, or of another kind. It rejects with an `AssemblyError` if ffprobe is missing or out
 * of time, since that says nothing about the file.
 */
export async function findDamage(
  file: MediaFile & { mime: string | null },
  limits: MediaLimits,
  signal: AbortSignal,
): Promise<string | null> {
  const mime = file.mime ?? '';
  const isImage = mime.startsWith('image/');
  if (!isImage && !isAudioOrVideo(mime)) return null;
  if (file.size === 0) return 'the file is empty';

  const reader = await FileReader.open(file);
  const shortfall = await findShortfall(reader, mime);
  if (shortfall) return shortfall;
  try {
    if (!isImage) return await findStreamDamage({ file, limits, signal }, mime);
    if (isDecodable(mime)) await decodeFully(reader, mime, limits, signal);
    else await readImageMeta(reader, mime, { file, limits, signal }, []);
    return null;
  } catch (error) {
    if (error instanceof MediaError) return error.message;
    throw error;
  }
}

async function findStreamDamage(target: MediaTarget, mime: string): Promise<string | null> {
  const seconds = DECODED_SECONDS[mime.startsWith('audio/') ? 'audio' : 'video'];
  const header = await probe(target, ['-count_frames', '-read_intervals', `%+${seconds}`]);
  const scan = await scanPackets(target);
  const log = [...header.log, ...scan.log];
  if (mentions(log, 'filesize and duration do not match')) {
    return 'the file is shorter than its header says';
  }
  // A broadcast capture starts in mid-stream, so its decoder complains until the first keyframe.
  const error = mime.endsWith('/mp2t') ? undefined : log.find((entry) => entry.isError);
  if (error) return `the stream is damaged (${error.text})`;

  if (header.duration === null || isEstimated(header)) return null;
  const present = scan.duration ?? 0;
  const slack = Math.max(DURATION_SLACK.seconds, header.duration * DURATION_SLACK.share);
  if (present >= header.duration - slack) return null;
  return `the file is cut short, at ${rounded(present)} of ${rounded(header.duration)} seconds`;
}

function mentions(log: readonly LogEntry[], phrase: string): boolean {
  return log.some((entry) => entry.text.includes(phrase));
}
