import { join } from 'node:path';
import type { Muxer } from '@millrace/assembly';
import {
  encodePiece,
  MP4_FAMILY,
  PieceGrid,
  type Encoding,
  type StreamEncoding,
} from '@millrace/media';
import type { NewFile } from '@millrace/worker';
import { audioFilterArgs } from '../../../ffmpeg/args.ts';
import { contentAt, runEncode } from '../../../ffmpeg/run-encode.ts';
import type { Job } from '../job.ts';
import { preparePicture } from '../picture.ts';
import type { Part } from './split.ts';

const OUTPUT = 'part';
const MIME = 'application/octet-stream';

/**
 * Parts come in the result's own kind of container, which keeps all that it is to keep. But MP4 has
 * a finer clock than Matroska, and unlike MPEG-TS a record of an audio encoder's delay.
 */
function muxerFor({ muxer }: Encoding, stream: StreamEncoding): Muxer {
  if (MP4_FAMILY.has(muxer)) return muxer;
  return muxer === 'mpegts' || /^(aac|libopus|libx26[45])$/.test(stream.codec) ? 'mp4' : muxer;
}

export function encodePart(job: Job, part: Part): Promise<NewFile> {
  return part.kind === 'sound' ? encodeSound(job) : encodePicture(job, part);
}

async function encodeSound(job: Job): Promise<NewFile> {
  const { source, encoding } = job;
  if (!encoding.audio) throw new Error('A job without audio has a part for it.');

  // Left to itself, ffmpeg starts some formats' clock with the streams in use, here the sound alone.
  const options = ['-itsoffset', (-source.start).toFixed(6)];
  const folder = await runEncode(job, {
    inputs: [{ ...source.input, options }],
    args: [
      ...['-copyts', '-map', '0:a:0', ...audioFilterArgs(encoding.audio), ...encoding.audio.args],
      ...['-map_chapters', '-1', '-f', muxerFor(encoding, encoding.audio), OUTPUT],
    ],
    seconds: source.duration,
  });
  return { name: 'sound', mime: MIME, content: contentAt(join(folder, OUTPUT)) };
}

async function encodePicture(job: Job, part: Extract<Part, { kind: 'picture' }>): Promise<NewFile> {
  const { source, encoding, file, limits, signal, deadline } = job;
  const { piece, timeline } = part;
  if (!source.video || !encoding.video) throw new Error('A job without video was split.');
  const { inputs, filters } = await preparePicture(job, source.video, encoding.video);
  const grid = new PieceGrid(timeline.rate, timeline.duration, part.pieceSeconds);
  const cwd = await job.scratch();
  const recipe = {
    source: {
      inputs: [source.input, ...inputs],
      subject: file.name,
      limits,
      signal,
      deadline,
      cwd,
    },
    timeline,
    grid,
    picture: (from: string, to: string) => `${from}${filters.join(',')}${to}`,
    videoOptions: encoding.video.args,
    sound: null,
  };
  await encodePiece(
    recipe,
    piece,
    ['-f', muxerFor(encoding, encoding.video), OUTPUT],
    job.progress,
  );
  const { first, end } = grid.framesOf(piece);
  const microsecondAt = (frame: number): number => Math.round(grid.timeOf(frame) * 1e6);
  // Whole microseconds between rounded ends, so that the errors don't add up.
  const meta = { microseconds: microsecondAt(end) - microsecondAt(first) };
  return { name: 'picture', mime: MIME, content: contentAt(join(cwd, OUTPUT)), meta };
}
