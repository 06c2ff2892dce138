import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AssemblyError, type Muxer } from '@millrace/assembly';
import { MP4_FAMILY, probe, writeSrt, type AvInput, type Cue } from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import { withoutOverlaps } from './overlaps.ts';
import type { Params } from './params.ts';

/** The encoder of subtitles for each container that takes them. */
export const SUBTITLE_CODECS: Readonly<Partial<Record<Muxer, string>>> = {
  ...Object.fromEntries([...MP4_FAMILY].map((muxer) => [muxer, 'mov_text'])),
  matroska: 'srt',
  webm: 'webvtt',
};

/** Others are pictures, which only Matroska takes. */
const TEXT_CODECS = new Set(['mov_text', 'subrip', 'webvtt', 'ass', 'text']);

/** The inputs that follow the video's, and the options that make a subtitle track of each. */
export async function planTracks(
  run: RobotRun<Params>,
  scripts: readonly Cue[][],
  muxer: Muxer,
): Promise<{ inputs: AvInput[]; args: string[] }> {
  const codec = SUBTITLE_CODECS[muxer];
  if (!codec) {
    throw new AssemblyError(
      'ROBOT_VALIDATION_BASE_ERROR',
      `The ${muxer} format holds no subtitle track. Choose a preset for MP4 or WebM, or set "subtitles_type" to "burned".`,
    );
  }
  const kept = run.params.keep_subtitles ? await keptTracks(run, muxer, codec) : [];
  const tags = tagsOf(run, muxer);
  const folder = await run.scratch();
  const inputs: AvInput[] = [];
  const args = kept.flatMap((track, at) => ['-map', `0:${track.index}`, `-c:s:${at}`, track.codec]);
  for (const [index, cues] of scripts.entries()) {
    const path = join(folder, String(index));
    await writeFile(path, writeSrt(codec === 'mov_text' ? withoutOverlaps(cues) : cues));
    inputs.push({ path, format: 'srt' });
    const at = kept.length + index;
    args.push('-map', `${index + 1}:0`, `-c:s:${at}`, codec);
    args.push(...tags.flatMap((tag) => [`-metadata:s:s:${at}`, tag]));
  }
  return { inputs, args };
}

async function keptTracks(
  run: RobotRun<Params>,
  muxer: Muxer,
  codec: string,
): Promise<{ index: number; codec: string }[]> {
  return (await probe(run)).subtitles.flatMap(({ index, codec_name: name }) => {
    const fits = muxer === 'matroska' ? name !== 'mov_text' : name === codec;
    if (fits || TEXT_CODECS.has(name ?? '')) return [{ index, codec: fits ? 'copy' : codec }];
    run.warn(`The ${name} subtitles of ${JSON.stringify(run.file.name)} don't fit into ${muxer}.`);
    return [];
  });
}

function tagsOf({ params: { language, name }, warn }: RobotRun<Params>, muxer: Muxer): string[] {
  const isMp4 = MP4_FAMILY.has(muxer);
  if (isMp4 && language && language.length !== 3) {
    warn('MP4 keeps a "language" only as three letters, such as "eng" or "deu".');
  }
  return [
    ...(language ? [`language=${language.toLowerCase()}`] : []),
    // Players of MP4 differ in where they look.
    ...(name ? [`title=${name}`, ...(isMp4 ? [`handler_name=${name}`] : [])] : []),
  ];
}
