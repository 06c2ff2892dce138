import {
  AssemblyError,
  type ParamsOf,
  type VariantParams,
  type videoOndemand,
} from '@millrace/assembly';
import {
  blameFile,
  describeSource,
  HLS_MIME,
  MediaError,
  probe,
  readTimeline,
} from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { readAsset, segmentAsset, segmentName } from './asset.ts';
import { masterPlaylist, variantPlaylist } from './playlists.ts';
import { planRendition, type Rendition, type Video } from './rendition.ts';
import { encodeSegment } from './segment.ts';

type Params = ParamsOf<typeof videoOndemand>;
type Run = RobotRun<Params>;

const VERDICT = "can't be streamed";

const ondemand: Robot<typeof videoOndemand> = async (run) => [
  await makeAsset(run).catch(blameFile(run.file, VERDICT)),
];

export default ondemand;

async function makeAsset(run: Run): Promise<NewFile> {
  const { params, fields, limits } = run;
  const { asset_param_name: parameter, segment_duration: seconds } = params;
  const asset = readAsset(
    params.asset ?? (Object.hasOwn(fields, parameter) ? fields[parameter] : undefined),
  );
  if (!asset) throw notFound();
  const variants = enabledVariants(params).filter(
    ([name]) => asset.kind === 'master' || name === asset.variant,
  );
  const [first] = variants;
  if (!first) throw notFound();

  const video = await readVideo(run);
  if (asset.kind === 'master') {
    const renditions = variants.map((variant) => planRendition(variant, video, seconds, limits));
    return playlistFile(masterPlaylist(renditions, parameter), params, true);
  }
  const rendition = planRendition(first, video, seconds, limits);
  if (asset.kind === 'segment') return segmentFile(run, rendition, asset.index);
  return playlistFile(variantPlaylist(rendition, parameter), params, false);
}

/** The same for a variant that is disabled as for one that doesn't exist. */
function notFound(): AssemblyError {
  return new AssemblyError('SERVER_404', 'This video has no such playlist or segment.');
}

function enabledVariants(params: Params): [string, VariantParams][] {
  const { variants, enabled_variants: listed = Object.keys(variants) } = params;
  const names = typeof listed === 'string' ? listed.split(',').map((name) => name.trim()) : listed;
  return Object.entries(variants).filter(([name]) => names.includes(name));
}

async function readVideo(run: Run): Promise<Video> {
  const header = await probe(run);
  const { video: track } = await describeSource(run, header);
  if (!track) throw new MediaError('it has no video');
  return { track, timeline: await readTimeline(run, header) };
}

function playlistFile(text: string, params: Params, isMaster: boolean): NewFile {
  return {
    name: isMaster ? 'master.m3u8' : 'playlist.m3u8',
    mime: HLS_MIME,
    content: Buffer.from(text),
    serving: { links: { signForSeconds: params.sign_urls_for, isEntry: isMaster } },
  };
}

function segmentFile(run: Run, rendition: Rendition, index: number): NewFile {
  const { asset_param_name: parameter, prefetch_segments: ahead } = run.params;
  const remaining = rendition.grid.count - 1 - index;
  if (remaining < 0) throw notFound();
  const prefetch = Array.from({ length: Math.min(ahead, remaining) }, (_, step) => ({
    [parameter]: segmentAsset(rendition.name, index + 1 + step),
  }));
  async function* content(): AsyncGenerator<Buffer> {
    try {
      yield* encodeSegment(run, rendition, index);
    } catch (error) {
      blameFile(run.file, VERDICT)(error);
    }
  }
  return {
    name: segmentName(index),
    mime: 'video/mp2t',
    content: content(),
    isLive: true,
    serving: { prefetch },
  };
}
