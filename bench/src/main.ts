import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { PATH_WITH_NATS } from '@millrace/testing/server';
import { tarGz, zip } from './cases/archives.ts';
import { cdnHits, cdnThumbnails } from './cases/cdn.ts';
import { command } from './cases/command.ts';
import { costs } from './cases/costs.ts';
import { encode, turbo } from './cases/encode.ts';
import { list } from './cases/list.ts';
import { manyFiles } from './cases/many-files.ts';
import { ondemandSegment, ondemandStart } from './cases/ondemand.ts';
import { photoPreviews } from './cases/photo-previews.ts';
import { hugeZip, manyEntries, soak } from './cases/scale.ts';
import { smallFlow, smallFlowSynced } from './cases/small-flow.ts';
import { smallUpload } from './cases/small-upload.ts';
import { tus } from './cases/tus.ts';
import { videoPreview } from './cases/video-preview.ts';
import type { Case, Row } from './measure.ts';

const CASES: Readonly<Record<string, Case>> = {
  zip,
  'tar-gz': tarGz,
  'small-upload': smallUpload,
  'small-flow': smallFlow,
  'small-flow-synced': smallFlowSynced,
  command,
  'many-files': manyFiles,
  tus,
  list,
  'photo-previews': photoPreviews,
  'video-preview': videoPreview,
  encode,
  turbo,
  'cdn-hits': cdnHits,
  'cdn-thumbnails': cdnThumbnails,
  'huge-zip': hugeZip,
  'many-entries': manyEntries,
  soak,
  costs,
  'ondemand-segment': ondemandSegment,
  'ondemand-start': ondemandStart,
};

function verdictOf(ratio: number, goal: Row['goal']): string {
  if (!goal) return '';
  const [target, isMet] =
    'atMost' in goal
      ? [`At most ${goal.atMost}`, ratio <= goal.atMost]
      : [`At least ${goal.atLeast}`, ratio >= goal.atLeast];
  return isMet ? target : `${target}: **missed**`;
}

function formatRow(name: string, { work, peer, unit, ours, theirs, goal }: Row): string {
  const ratio = ours / theirs;
  const show = (value: number): string =>
    `${Number(value.toPrecision(value < 1e4 ? 3 : 5))} ${unit}`;
  const figures = [show(ours), peer, show(theirs), ratio.toPrecision(3)];
  return `| ${[`\`${name}\``, work, ...figures, verdictOf(ratio, goal)].join(' | ')} |`;
}

function natsVersion(): string {
  const env = { ...process.env, PATH: PATH_WITH_NATS };
  return execFileSync('nats-server', ['--version'], { env, encoding: 'utf8' }).trim();
}

const asked = process.argv.slice(2);
if (asked.some((name) => !Object.hasOwn(CASES, name))) {
  console.error(`The benchmarks are: ${Object.keys(CASES).join(', ')}`);
  process.exit(2);
}

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}`;
console.log(`${machine}, Node.js ${process.version}, ${natsVersion()}. Medians.\n`);
console.log(
  '| Case | Work | Millrace | Peer | Its figure | Ratio | Goal |\n|---|---|---|---|---|---|---|',
);
for (const [name, run] of Object.entries(CASES)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  const scratch = await mkdtemp(join(tmpdir(), 'millrace-bench-'));
  // The test helpers keep their servers' data there.
  process.env.TEST_FOLDER = scratch;
  try {
    for (const row of await run({ scratch })) console.log(formatRow(name, row));
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
