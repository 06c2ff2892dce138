import { AssemblyError, type audioWaveform, type ParamsOf } from '@millrace/assembly';
import { blameFile, readLevels, type AvSource } from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { avSourceOf } from '../../av-source.ts';
import { columnsOf, drawWaveform, type WaveformLook } from '../../waveform/draw.ts';
import { drawSpectrogram } from './spectrogram.ts';

type Params = ParamsOf<typeof audioWaveform>;

const USUAL_COMPRESSION = 6;

const makeWaveform: Robot<typeof audioWaveform> = async (run) => {
  const { file, params, limits, warn } = run;
  const conflict = conflictIn(params, limits.maxImagePixels);
  if (conflict) throw new AssemblyError('ROBOT_VALIDATION_BASE_ERROR', conflict);

  if (file.meta.num_audio_streams === 0) {
    warn(`${JSON.stringify(file.name)} has no sound, so it gets no waveform.`);
    return [];
  }
  return [await outputOf(run).catch(blameFile(file, 'gives no waveform'))];
};

function conflictIn(params: Params, maxPixels: number): string | null {
  const { width, height, style, format, start, end } = params;
  if (end > 0 && end <= start) return '"end" must be after "start".';
  if (style === 'spectrogram' && format === 'json') return 'A spectrogram can only be an image.';
  if (params.frequency_min >= (params.frequency_max ?? Infinity)) {
    return '"frequency_max" must be above "frequency_min".';
  }
  if (format === 'json' || width * height <= maxPixels) return null;
  return `${width}x${height} pixels is over the limit of ${maxPixels} (MILLRACE_MAX_IMAGE_PIXELS).`;
}

async function outputOf(run: RobotRun<Params>): Promise<NewFile> {
  const { file, params } = run;
  const source = await avSourceOf(run, [
    ...(params.start > 0 ? ['-ss', params.start.toFixed(6)] : []),
    ...(params.end > 0 ? ['-to', params.end.toFixed(6)] : []),
  ]);
  if (params.format === 'json') {
    const peaks = await peaksOf(source, params.width, params);
    const json = JSON.stringify({ data: peaks.map((peak) => Number(peak.toFixed(4))) });
    return { name: `${file.basename}.json`, mime: 'application/json', content: Buffer.from(json) };
  }
  const look = lookOf(params);
  const picture =
    params.style === 'spectrogram'
      ? await drawSpectrogram(source, file.meta, params)
      : await drawWaveform(await peaksOf(source, columnsOf(look), params), look);
  const compressionLevel = params.compression < 0 ? USUAL_COMPRESSION : params.compression;
  const content = await picture.png({ compressionLevel }).toBuffer();
  return { name: `${file.basename}.png`, mime: 'image/png', content };
}

async function peaksOf(source: AvSource, columns: number, params: Params): Promise<number[]> {
  const levels = await readLevels(source, columns);
  return levels.map(({ peak }) => Math.min(1, peak * params.amplitude_scale));
}

function lookOf(params: Params): WaveformLook {
  const { bar_width: width, bar_gap: gap, bar_style: style } = params;
  return {
    width: params.width,
    height: params.height,
    centerColor: params.center_color,
    outerColor: params.outer_color,
    background: params.background_color,
    isSmooth: params.antialiasing,
    ...(params.waveform_style === 'bars' && {
      bars: { width, gap, isRounded: style === 'rounded' },
    }),
  };
}

export default makeWaveform;
