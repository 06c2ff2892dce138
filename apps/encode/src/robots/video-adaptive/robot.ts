import { join } from 'node:path';
import { AssemblyError, type videoAdaptive } from '@millrace/assembly';
import { blameFile, HLS_MIME } from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { contentAt } from '../../ffmpeg/run-encode.ts';
import { during } from '../../run.ts';
import { openAll } from '../../sources.ts';
import { cutTrack, INIT_NAME, type CutTrack } from './cut.ts';
import { DASH_MIME, manifestOf } from './dash.ts';
import { masterPlaylistOf, TRACK_PLAYLIST_NAME, trackPlaylistOf } from './hls.ts';
import { languageOf, layOut, numberer, type Layout, type Track } from './layout.ts';
import type { Params } from './params.ts';

const VERDICT = "can't be packaged";

const packageStream: Robot<typeof videoAdaptive> = async (run) => {
  const { params } = run;
  const { technique, hls_playlist_name: hlsName } = params;
  const name = params.playlist_name ?? (technique === 'hls' ? 'playlist.m3u8' : 'playlist.mpd');
  if (technique === 'cmaf' && name === hlsName) {
    const message = 'With "cmaf", "playlist_name" and "hls_playlist_name" must differ.';
    throw new AssemblyError('ROBOT_VALIDATION_BASE_ERROR', message);
  }
  const files = await openAll(run, run.inputs, VERDICT);
  const layout = await cutAll(run, layOut(files, params));
  const dash = (): NewFile => textFile('', name, DASH_MIME, manifestOf(layout));
  const hls = (as: string): NewFile => textFile('', as, HLS_MIME, masterPlaylistOf(layout, params));
  // What a playlist links to is stored before it.
  return [
    ...[...layout.variants, ...layout.sounds].flatMap((track) => filesOf(track, layout, params)),
    ...(technique === 'hls' ? [hls(name)] : [dash()]),
    ...(technique === 'cmaf' ? [hls(hlsName)] : []),
  ];
};

async function cutAll(run: RobotRun<Params>, layout: Layout): Promise<Layout<CutTrack>> {
  const { container, variants } = layout;
  const tracks = [...variants, ...layout.sounds];
  const uniqueFolder = numberer('-');
  const cut: CutTrack[] = [];
  for (const [index, track] of tracks.entries()) {
    const { file } = track;
    const phase = during(run, index / tracks.length, (index + 1) / tracks.length);
    const place = { container, folder: uniqueFolder(folderOf(track)) };
    const cutting = cutTrack({ ...phase, file }, track, place);
    cut.push(await cutting.catch(blameFile(file, VERDICT)));
  }
  return { container, variants: cut.slice(0, variants.length), sounds: cut.slice(variants.length) };
}

function folderOf(track: Track): string {
  if (track.video) return `${track.video.width}x${track.video.height}`;
  const language = languageOf(track);
  return language ? `audio-${language.toLowerCase()}` : 'audio';
}

function filesOf(track: CutTrack, { container }: Layout, { technique }: Params): NewFile[] {
  const { folder, scratch } = track;
  const stored = (name: string, mime: string, duration?: number): NewFile => ({
    name,
    mime,
    content: contentAt(join(scratch, name)),
    meta: { relative_path: folder, ...(duration !== undefined && { duration }) },
    isDescribed: true,
  });
  const type = track.video ? 'video' : 'audio';
  const segmentMime = container === 'fmp4' ? `${type}/mp4` : 'video/mp2t';
  return [
    ...(container === 'fmp4' ? [stored(INIT_NAME, `${type}/mp4`)] : []),
    ...track.segments.map(({ name, duration }) => stored(name, segmentMime, duration)),
    ...(technique === 'dash'
      ? []
      : [textFile(folder, TRACK_PLAYLIST_NAME, HLS_MIME, trackPlaylistOf(track, container))]),
  ];
}

function textFile(folder: string, name: string, mime: string, text: string): NewFile {
  return { name, mime, content: Buffer.from(text), meta: { relative_path: folder } };
}

export default packageStream;
