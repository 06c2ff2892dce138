import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, cleanEnvironment, startServer, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { assemblyStatusSchema } from 'transloadit';
import { Client, download, example } from './support/client.ts';

const shared = (...path) => join(process.env.SHARED_DIR, ...path);
const MANIFEST = JSON.parse(readFileSync(shared('samples/manifest.json'), 'utf8'));

describe('each sample', () => {
  let server, status;
  beforeAll(async () => {
    server = await startServer(tempDir());
    const files = MANIFEST.map(({ name }) => ({
      name,
      content: readFileSync(shared('samples', name)),
    }));
    status = await new Client(server.url).run({ small: { robot: '/file/preview' } }, files);
  });
  afterAll(() => server.program.stop());

  it('is in a status that the official schema accepts', () => {
    expect([status.ok, assemblyStatusSchema.safeParse(status).error]).toEqual([
      'ASSEMBLY_COMPLETED',
      undefined,
    ]);
  });

  it.each(MANIFEST)('$name has the metadata of the manifest', ({ name, expected }) => {
    const { mime, meta } = status.uploads.find((upload) => upload.name === name);
    expect([expected.mime, ...(expected.mimeAliases ?? [])]).toContain(mime);
    const keys = {
      width: 'width',
      height: 'height',
      duration: 'duration',
      orientation: 'orientation',
      colorspace: 'colorspace',
      frames: 'frame_count',
      pages: 'page_count',
      audioCodec: 'audio_codec',
      videoCodec: 'video_codec',
      hasArtwork: 'has_artwork',
    };
    const wanted = Object.entries(keys)
      .filter(([theirs]) => theirs in expected)
      .map(([theirs, ours]) => [
        ours,
        typeof expected[theirs] === 'number'
          ? expect.closeTo(expected[theirs], 1)
          : expected[theirs],
      ]);
    expect(meta).toMatchObject(Object.fromEntries(wanted));
  });

  it.each(MANIFEST)('$name gets a preview of its content', async ({ name, expected }) => {
    const preview = status.results.small.find((file) => file.original_name === name);
    const byKind = { image: 'image', video: 'frame', application: 'page' };
    expect(preview.meta.preview_strategy).toBe(
      expected.needsPassword ? 'icon' : byKind[expected.mime.split('/')[0]],
    );
    const picture = sharp(await download(preview));
    expect(await picture.metadata()).toMatchObject({ width: 300, height: 200 });
    expect((await picture.stats()).channels.some(({ min, max }) => max - min > 30)).toBe(true);
  });
});

it('the photo pack takes all samples, from the command line', () => {
  const out = tempDir();
  const files = readdirSync(shared('samples')).map((name) => shared('samples', name));
  execFileSync(process.execPath, [CLI, 'run', example('photo-pack.json'), ...files, '--out', out], {
    env: cleanEnvironment(),
    stdio: 'pipe',
  });
  const taken = MANIFEST.filter(({ expected }) => /^(image|video)\/|pdf$/.test(expected.mime));
  expect(readdirSync(join(out, 'previews'))).toHaveLength(taken.length);
  expect(
    String(execFileSync('unzip', ['-t', join(out, 'pack/photo-pack.zip')])).match(/ OK$/gm),
  ).toHaveLength(2 * taken.length);
});
