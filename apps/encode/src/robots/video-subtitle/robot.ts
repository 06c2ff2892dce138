import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AssemblyError, type videoSubtitle } from '@millrace/assembly';
import {
  blameFile,
  finishingFilters,
  formatRate,
  MediaError,
  outputRateOf,
  planEncoding,
  planPicture,
  readCues,
  type Cue,
  type Encoding,
  type Source,
} from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { audioFilterArgs } from '../../ffmpeg/args.ts';
import { warnOfUnchangedCopy } from '../../ffmpeg/copied-picture.ts';
import { encodeFile } from '../../ffmpeg/run-encode.ts';
import { openFile } from '../../sources.ts';
import { writeAss } from './ass.ts';
import type { Params } from './params.ts';
import { planTracks, SUBTITLE_CODECS } from './tracks.ts';

const SCRIPT_NAME = 'subtitles.ass';

const addSubtitles: Robot<typeof videoSubtitle> = async (run) => {
  const scripts = await readScripts(run);
  return [await subtitle(run, scripts).catch(blameFile(run.file, "can't be subtitled"))];
};

/** The cues of each subtitle file. */
async function readScripts({ file: video, inputs, warn }: RobotRun<Params>): Promise<Cue[][]> {
  // A `use` without `fields` hands over the video in both roles.
  const files = inputs.slice(1).filter(({ type }) => type !== 'video' && type !== 'audio');
  if (files.length === 0) {
    throw new AssemblyError(
      'INVALID_INPUT_ERROR',
      `${JSON.stringify(video.name)} came without subtitles. Name their step in "use" with "as": "subtitles".`,
    );
  }
  const scripts: Cue[][] = [];
  for (const file of files) {
    scripts.push(await readCues(file, warn).catch(blameFile(file, "can't be read")));
  }
  return scripts;
}

async function subtitle(run: RobotRun<Params>, written: readonly Cue[][]): Promise<NewFile> {
  const source = await openFile(run);
  const scripts = written.map((cues) => within(cues, source)).filter((cues) => cues.length > 0);
  if (scripts.length < written.length) {
    run.warn(`${JSON.stringify(run.file.name)} ends before the first of its subtitles begins.`);
  }
  const encoding = subtitledEncoding(run, source);
  if (encoding.graph !== null || encoding.maps.length > 0) {
    run.warn(
      '/video/subtitle picks its own streams, so "filter_complex" and "map" have no effect.',
    );
  }
  if (encoding.video?.codec === 'copy') warnOfUnchangedCopy(run, encoding.video);
  const isBurned = run.params.subtitles_type !== 'external';
  const tracks = isBurned ? undefined : await planTracks(run, scripts, encoding.muxer);
  const cwd = await run.scratch();
  const args = [
    ...(await videoArgs(run, source, encoding, isBurned ? { cues: scripts.flat(), cwd } : null)),
    ...audioArgs(encoding),
    ...(tracks?.args ?? []),
  ];
  const inputs = [source.input, ...(tracks?.inputs ?? [])];
  const { basename } = run.file;
  return encodeFile(run, encoding, { inputs, args, cwd, seconds: source.duration, basename });
}

/** A later cue would make the file longer than its picture. */
function within(cues: readonly Cue[], { duration }: Source): Cue[] {
  const lastMs = Math.floor(duration * 1000);
  return cues
    .filter(({ startMs }) => startMs < lastMs)
    .map((cue) => ({ ...cue, endMs: Math.min(cue.endMs, lastMs) }));
}

/** A step that says nothing of the encoding gets what needn't change copied. */
function subtitledEncoding({ params, file }: RobotRun<Params>, { audio }: Source): Encoding {
  const { preset = 'empty', ffmpeg = {}, width, height, subtitles_type: type } = params;
  const context = { hasAudio: audio !== null, sourceMime: file.mime };
  if (preset !== 'empty' || Object.keys(ffmpeg).length > 0) return planEncoding(params, context);
  const copy = planEncoding({ ffmpeg: { 'c:v': 'copy', 'c:a': 'copy' } }, context);
  const isCopied = type === 'external' && !width && !height && copy.mime === file.mime;
  if (isCopied && SUBTITLE_CODECS[copy.muxer]) return copy;
  return planEncoding({ ffmpeg: audio?.codec === 'aac' ? { 'c:a': 'copy' } : {} }, context);
}

async function videoArgs(
  { params, limits }: RobotRun<Params>,
  { video }: Source,
  { video: target }: Encoding,
  burn: { cues: readonly Cue[]; cwd: string } | null,
): Promise<string[]> {
  if (!video) throw new MediaError('it has no video');
  if (!target || (burn && target.codec === 'copy')) {
    const cause = target
      ? 'Burned subtitles need the video encoded, not copied.'
      : 'The preset has no video to subtitle.';
    throw new AssemblyError('ROBOT_VALIDATION_BASE_ERROR', cause);
  }
  if (target.codec === 'copy') return ['-map', '0:V:0'];
  const picture = planPicture(video, params, target, limits);
  if (burn)
    await writeFile(join(burn.cwd, SCRIPT_NAME), writeAss(burn.cues, params, picture.canvas));

  const filters = [
    // A constant rate also lets a cue come and go while a variable one holds a frame.
    `fps=${formatRate(outputRateOf(target, video.frameRate))}`,
    ...picture.filters,
    ...(burn ? [`ass=${SCRIPT_NAME}`] : []),
    ...finishingFilters(target),
  ];
  return ['-map', '0:V:0', '-vf', filters.join(',')];
}

function audioArgs({ audio }: Encoding): string[] {
  if (!audio) return [];

  return ['-map', audio.codec === 'copy' ? '0:a' : '0:a:0', ...audioFilterArgs(audio)];
}

export default addSubtitles;
