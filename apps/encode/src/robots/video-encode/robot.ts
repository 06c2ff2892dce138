import type { videoEncode } from '@millrace/assembly';
import { blameFile } from '@millrace/media';
import type { InputFile, Outputs, Robot, Split } from '@millrace/worker';
import { openJob, type Run } from './job.ts';
import { encodePlainly } from './plain.ts';
import { gatherParts } from './turbo/gather.ts';
import { encodePart } from './turbo/part.ts';
import { splitJob, type Part } from './turbo/split.ts';

const encodeVideo: Robot<typeof videoEncode> = async (run) =>
  isStill(run.file) ? [] : runStage(run).catch(blameFile(run.file, "can't be encoded"));

async function runStage(run: Run): Promise<Outputs | Split> {
  const { stage, params } = run;
  const job = await openJob(run);
  if (stage.kind === 'part') return [await encodePart(job, stage.part as Part)];
  if (stage.kind === 'gather') return gatherParts(job, stage.files);
  return (params.turbo ? await splitJob(job) : null) ?? encodePlainly(job);
}

/** Of images, only animations are video. A GIF whose metadata was not read may be one. */
function isStill({ type, mime, meta: { frame_count: frames } }: InputFile): boolean {
  if (type !== 'image') return false;
  if (typeof frames !== 'number') return mime !== 'image/gif';
  // The frames of a TIFF are pages.
  return frames < 2 || !/^image\/(gif|png|webp)$/.test(mime ?? '');
}

export default encodeVideo;
