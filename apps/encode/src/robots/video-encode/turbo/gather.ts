import { symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AvInput, StreamEncoding } from '@millrace/media';
import type { InputFile, Outputs } from '@millrace/worker';
import type { Job } from '../job.ts';
import { writeResult } from '../write.ts';

/** Copies the parts into the result. The source gives only its tags and chapters. */
export async function gatherParts(job: Job, parts: readonly InputFile[]): Promise<Outputs> {
  const { source, encoding } = job;
  const { video, audio, options } = encoding;
  const sound = parts.find(({ name }) => name === 'sound');
  const pictures = parts.filter((part) => part !== sound);
  const inputs = [
    source.input,
    await joined(pictures, job),
    ...(sound ? [{ path: await sound.localPath() }] : []),
  ];
  const copied = <Stream extends StreamEncoding>(stream: Stream, kind: 'v' | 'a'): Stream => {
    const tag = options.get(`tag:${kind}`);
    return {
      ...stream,
      args: [`-c:${kind}`, 'copy', ...(tag ? [`-tag:${kind}`, String(tag)] : [])],
    };
  };
  return writeResult(
    job,
    { ...encoding, video: video && copied(video, 'v'), audio: audio && copied(audio, 'a') },
    {
      inputs,
      args: ['-copyts', '-map', '1:v', ...(sound ? ['-map', '2:a'] : [])],
      seconds: source.duration,
    },
  );
}

/** The script is our own, and names nothing but links beside it. */
async function joined(pictures: readonly InputFile[], { scratch }: Job): Promise<AvInput> {
  const folder = await scratch();
  const lines = ['ffconcat version 1.0'];
  for (const [index, picture] of pictures.entries()) {
    await symlink(await picture.localPath(), join(folder, String(index)));
    lines.push(`file ${index}`, `duration ${Number(picture.meta.microseconds)}us`);
  }
  const path = join(folder, 'script');
  await writeFile(path, lines.join('\n'));
  const options = ['-format_whitelist', 'concat,mov,matroska', '-auto_convert', '0'];
  return { path, format: 'concat', options };
}
