import type { Meta } from '@millrace/assembly';
import { MediaError, type MediaTarget } from '../media-file.ts';
import { aspectRatio } from '../numbers.ts';
import { probe } from './probe.ts';

/** An animated AVIF is a video in all but its type. libvips doesn't open one, and ffprobe does. */
export function isAvifSequence(head: Buffer): boolean {
  return head.toString('latin1', 4, 12) === 'ftypavis';
}

export async function readAvifSequenceMeta(target: MediaTarget): Promise<Meta> {
  const { video } = await probe(target);
  // Later versions of ffprobe list the still image before the animation.
  const [track] = video.toSorted((a, b) => (b.nb_frames ?? 0) - (a.nb_frames ?? 0));
  if (!track?.width || !track.height) throw new MediaError('the animation has no frames');
  const size = { width: track.width, height: track.height };
  return { ...size, aspect_ratio: aspectRatio(size), frame_count: track.nb_frames };
}
