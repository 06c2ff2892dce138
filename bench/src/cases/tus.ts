import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AssemblyStatus } from '@millrace/assembly';
import { exec, seededBytes } from '../corpus.ts';
import { interleave, timeMs, type Case } from '../measure.ts';
import { paramsOf, withMillrace, withPeer } from '../millrace.ts';

const MEGABYTES = 200;
const VERSION = { 'Tus-Resumable': '1.0.0' };

async function upload(endpoint: string, path: string, assemblyUrl: string): Promise<void> {
  const headers = {
    ...VERSION,
    'Upload-Length': String(MEGABYTES * 1e6),
    'Upload-Metadata': `assembly_url ${btoa(assemblyUrl)}`,
  };
  const location =
    (await fetch(endpoint, { method: 'POST', headers })).headers.get('location') ?? '';
  const patch = {
    ...VERSION,
    'Upload-Offset': '0',
    'Content-Type': 'application/offset+octet-stream',
    Expect: '',
  };
  const flags = Object.entries(patch).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  await exec('curl', ['-sSf', '-X', 'PATCH', '-T', path, ...flags, location]);
}

const speedOf = (ms: number): number => MEGABYTES / (ms / 1000);

/** Ours includes creating the assembly. The file is hashed after the upload, outside the time. */
export const tus: Case = async ({ scratch }) => {
  const path = join(scratch, 'large.bin');
  await writeFile(path, seededBytes(1, MEGABYTES * 1e6));
  const params = paramsOf({ ':original': { robot: '/upload/handle' } });

  async function ours(url: string): Promise<number> {
    let updatesUrl = '';
    const ms = await timeMs(async () => {
      const body = new URLSearchParams({ params, num_expected_upload_files: '1' });
      const status = (await (
        await fetch(`${url}/assemblies`, { method: 'POST', body })
      ).json()) as AssemblyStatus;
      updatesUrl = status.update_stream_url;
      await upload(status.tus_url, path, status.assembly_url);
    });
    const updates = await (await fetch(updatesUrl)).text();
    if (!updates.includes('data: assembly_finished'))
      throw new Error(`The assembly failed: ${updates}`);
    return speedOf(ms);
  }

  const speeds = await withMillrace(scratch, (url) =>
    withPeer('bare-tus', [scratch], (peerUrl) =>
      interleave(
        5,
        () => ours(url),
        async () => speedOf(await timeMs(() => upload(`${peerUrl}/files`, path, 'none'))),
      ),
    ),
  );
  return [
    {
      work: `A ${MEGABYTES} MB tus upload`,
      peer: 'A bare `@tus/server`',
      unit: 'MB/s',
      ...speeds,
      goal: { atLeast: 0.7 },
    },
  ];
};
