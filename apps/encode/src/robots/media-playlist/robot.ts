import { AssemblyError, type mediaPlaylist, type Meta } from '@millrace/assembly';
import { HLS_MIME, rounded, writeMasterPlaylist, writeMediaPlaylist } from '@millrace/media';
import type { InputFile, Robot, RobotRun } from '@millrace/worker';
import { linkTo } from './links.ts';
import type { Params } from './params.ts';
import { measureStream, timeSegments } from './segments.ts';
import { streamInfoSchema, variantOf, withStated } from './stream-info.ts';

interface Playlist {
  text: string;
  meta?: Meta;
}

const SEGMENT_MIME = /^(video|audio)\/mp2t$/;

const listFiles: Robot<typeof mediaPlaylist> = async (run) => {
  const playlists = run.inputs.filter(({ mime }) => mime === HLS_MIME);
  const media = run.inputs.filter(({ type }) => type === 'video' || type === 'audio');
  if (playlists.length + media.length === 0) return [];
  const { text, meta } =
    playlists.length > 0 ? masterOf(playlists, run.params) : await playlistOf(run, media);
  return [{ name: run.params.name, mime: HLS_MIME, content: Buffer.from(text), meta }];
};

async function playlistOf(run: RobotRun<Params>, files: readonly InputFile[]): Promise<Playlist> {
  const stranger = files.find(({ mime }) => !SEGMENT_MIME.test(mime ?? ''));
  if (stranger) {
    throw new AssemblyError(
      'INVALID_INPUT_ERROR',
      `${JSON.stringify(stranger.name)} is no MPEG-TS segment. Encode it with "segment": true first, or use /video/adaptive.`,
    );
  }
  const segments = await timeSegments(run, files);
  const info = withStated(await measureStream(run, segments), run.params);
  const seconds = segments.reduce((sum, { duration }) => sum + duration, 0);
  return {
    text: writeMediaPlaylist(
      segments.map((one) => ({ ...one, uri: linkTo(one.file, run.params) })),
    ),
    meta: { duration: rounded(seconds), ...info },
  };
}

function masterOf(playlists: readonly InputFile[], params: Params): Playlist {
  const variants = playlists.map((file) => {
    const found = streamInfoSchema.safeParse(file.meta).data ?? {};
    const variant = variantOf(linkTo(file, params), withStated(found, params));
    if (variant) return variant;
    throw new AssemblyError(
      'INVALID_INPUT_ERROR',
      `The bandwidth of ${JSON.stringify(file.name)} is unknown, since no /media/playlist step made it of segments. Set "bandwidth".`,
    );
  });
  return { text: writeMasterPlaylist(variants) };
}

export default listFiles;
