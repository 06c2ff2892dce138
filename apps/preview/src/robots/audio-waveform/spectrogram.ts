import type { audioWaveform, Meta, ParamsOf } from '@millrace/assembly';
import { ffmpegOutput, fromPixels, MediaError, type AvSource } from '@millrace/media';
import type { Sharp } from 'sharp';

type Params = ParamsOf<typeof audioWaveform>;

/** ffmpeg holds all the sound that it draws, so of a long one it gets evenly spaced blocks. */
const BLOCK_SAMPLES = 32_768;
const MAX_BLOCKS = 1024;

export async function drawSpectrogram(
  source: AvSource,
  meta: Meta,
  params: Params,
): Promise<Sharp> {
  const { width, height } = params;
  const rate = Number(meta.audio_samplerate) || 48_000;
  const seconds = Math.min(params.end || Infinity, Number(meta.duration) || 0) - params.start;
  const stride = Math.max(1, Math.ceil((seconds * rate) / (BLOCK_SAMPLES * MAX_BLOCKS)));
  const options = [
    `size=${width}x${height}:legend=0:color=${params.color_map}:gain=${params.gain}`,
    `fscale=${params.frequency_scale === 'linear' ? 'lin' : 'log'}`,
    // ffmpeg names the direction of frequency, and the parameter that of time.
    `orientation=${params.orientation === 'horizontal' ? 'vertical' : 'horizontal'}`,
    ...(params.frequency_min > 0 || params.frequency_max
      ? [`start=${params.frequency_min}:stop=${params.frequency_max ?? Math.floor(rate / 2)}`]
      : []),
  ];
  const filters = [
    '[0:a:0]aformat=channel_layouts=mono',
    `asetnsamples=n=${BLOCK_SAMPLES}:p=0`,
    `aselect='not(mod(n,${stride}))'`,
    // A header may understate the length.
    `atrim=end_sample=${BLOCK_SAMPLES * (MAX_BLOCKS + 1)}`,
    `showspectrumpic=${options.join(':')}`,
  ];
  const output = ['-frames:v', '1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', 'pipe:1'];
  const args = ['-filter_complex', filters.join(','), ...output];
  const length = width * height * 3;
  const data = await ffmpegOutput({ ...source, args }, length);
  if (data.length < length) throw new MediaError('there is no sound to decode');
  return fromPixels({ data, width, height, channels: 3 });
}
