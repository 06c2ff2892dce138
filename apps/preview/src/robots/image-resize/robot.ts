import type { imageResize } from '@millrace/assembly';
import { blameFile, openImage } from '@millrace/media';
import type { NewFile, Robot } from '@millrace/worker';
import { FORMATS } from '../../picture/encode.ts';
import { prepareFonts } from '../../picture/fonts.ts';
import type { Job, Run, Step } from './job.ts';
import { outputOf } from './output.ts';
import { Picture } from './picture.ts';
import { blur, blurRegions } from './steps/blur.ts';
import { fillBackground, reduceChannels } from './steps/channels.ts';
import { adjustColors, applyLookupTable, clearColor } from './steps/color.ts';
import { rotate, shave, trim } from './steps/cut.ts';
import { overlay } from './steps/overlay.ts';
import { planDrawing, scale } from './steps/scale.ts';
import { write } from './write.ts';

const STEPS: readonly Step[] = [
  clearColor,
  blurRegions,
  rotate,
  trim,
  shave,
  scale,
  blur,
  adjustColors,
  applyLookupTable,
  fillBackground,
  overlay,
  reduceChannels,
];

const resizeImage: Robot<typeof imageResize> = async (run) => [
  await resize(run).catch(blameFile(run.file, "can't be resized", 'IMAGE_RESIZE_ERROR')),
];

async function resize(run: Run): Promise<NewFile> {
  const { file, params, limits, signal } = run;
  prepareFonts();
  const output = outputOf(run);
  const source = await openImage(file, {
    limits,
    signal,
    frame: output.isAnimated ? 'all' : params.frame,
    asStored: params.rotation === false,
    density: params.density ? parseInt(params.density) : undefined,
  });
  const { size, drawingScale } = planDrawing(source, params);
  const job: Job = { ...run, source, output, drawingScale };

  let picture = new Picture(await source.read(size), size, job);
  for (const step of STEPS) picture = await step(picture, job);
  return {
    name: `${file.basename}.${output.extension}`,
    mime: FORMATS[output.format].mime,
    content: await write(picture.image, job),
  };
}

export default resizeImage;
