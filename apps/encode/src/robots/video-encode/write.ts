import { randomUUID } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { splitClientPath } from '@millrace/assembly';
import { encodingArgs, secondsKept, type Encoding } from '@millrace/media';
import type { NewFile } from '@millrace/worker';
import { contentAt, encodeFile, runEncode, type EncodeCommand } from '../../ffmpeg/run-encode.ts';
import type { Job } from './job.ts';

const SEGMENT_VARIABLE = /\$\{\s*segment_(prefix|number|id)\s*\}/;

/** Runs the command that makes the step's result: one file, or its segments. */
export async function writeResult(
  job: Job,
  encoding: Encoding,
  command: EncodeCommand,
): Promise<NewFile[]> {
  const { params, file } = job;
  if (!params.segment)
    return [await encodeFile(job, encoding, { ...command, basename: file.basename })];

  const nameOf = await segmentNamer(job);
  const args = [
    ...command.args,
    ...encodingArgs(encoding),
    ...['-f', 'segment', '-segment_format', encoding.muxer],
    ...['-segment_time', String(params.segment_duration)],
    // A timestamp may be rounded to just under the time of the cut.
    ...['-segment_time_delta', (params.segment_time_delta + 0.002).toFixed(6)],
    // One muxer for all, so that the packet counters run on from segment to segment.
    ...['-individual_header_trailer', '0', '%d'],
  ];
  const seconds = secondsKept(encoding, command.seconds);
  const folder = await runEncode(job, { inputs: command.inputs, args, seconds });
  return (await readdir(folder)).map((_, index) => ({
    name: nameOf(index),
    mime: encoding.mime,
    content: contentAt(join(folder, String(index))),
    meta: { segment_index: index },
  }));
}

/** The text between the segment's own variables is evaluated by itself, so no value is read twice. */
async function segmentNamer({ params, file, evaluate }: Job): Promise<(index: number) => string> {
  const pieces = (params.segment_name || '${segment_prefix}').split(SEGMENT_VARIABLE);
  const texts: string[] = [];
  for (const [at, piece] of pieces.entries()) {
    const value = at % 2 === 0 ? await evaluate(['segment_name'], piece, file) : piece;
    texts.push(typeof value === 'string' || typeof value === 'number' ? String(value) : '');
  }
  const isUnique = texts.some((text, at) => at % 2 === 1 && text !== 'prefix');
  return (index) => {
    const values: Record<string, string> = {
      prefix: params.segment_prefix || file.basename,
      number: String(index),
      id: randomUUID().replaceAll('-', ''),
    };
    const written = texts.map((text, at) => (at % 2 === 1 ? values[text] : text)).join('');
    return splitClientPath(`${written.replace(/\.ts$/, '')}${isUnique ? '' : index}.ts`).name;
  };
}
