import { AssemblyError, type VariantParams } from '@millrace/assembly';
import { planEncoding, type Encoding, type VideoEncoding } from '@millrace/media';
import { isProfile, type Profile } from './h264.ts';

/** They would move a cut, or lift the ceiling that the master playlist states. */
const UNFIT_OPTIONS =
  /^(filter_complex|map|ss|t|to|shortest|frames|vsync|fps_mode|async|bsf|qp|q)(:|$)/;
const SAMPLE_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const DEFAULT_SAMPLE_RATE = 48_000;

/** An encoding that every HLS player takes in MPEG-TS, and that can be made in pieces. */
export interface SegmentEncoding extends Encoding {
  video: VideoEncoding;
  profile: Profile;
  sampleRate: number;
}

export function segmentEncodingOf(name: string, params: VariantParams): SegmentEncoding {
  const refusal = (reason: string): AssemblyError =>
    new AssemblyError(
      'ROBOT_VALIDATION_BASE_ERROR',
      `The variant ${JSON.stringify(name)} can't be encoded on demand: ${reason}.`,
    );
  const encoding = planEncoding(params);
  const { video, audio, options } = encoding;
  if (video?.codec !== 'libx264' || (audio && audio.codec !== 'aac'))
    throw refusal('segments are H.264 with AAC, as with the preset "hls/720p"');
  const unfit = [...options.keys()].find((option) => UNFIT_OPTIONS.test(option));
  if (unfit) throw refusal(`the ffmpeg option "${unfit}" doesn't work on single segments`);
  const profile = String(options.get('profile:v') ?? 'high');
  if (!isProfile(profile) || video.pixelFormat !== 'yuv420p')
    throw refusal('players take the baseline, main and high profiles, in yuv420p');
  const sampleRate = Number(String(options.get('ar') ?? DEFAULT_SAMPLE_RATE).replace(/k$/, 'e3'));
  if (!SAMPLE_RATES.includes(sampleRate))
    throw refusal(`its sample rate is none of ${SAMPLE_RATES.join(', ')}`);
  return { ...encoding, video, profile, sampleRate };
}
