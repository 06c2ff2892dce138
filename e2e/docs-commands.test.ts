import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CLI, REPOSITORY, serveOrigin, startServer, tempDir } from '@millrace/testing';
import { download, media } from './support/client.ts';
import { blocksOf, paste, sectionsOf } from './support/manual.ts';

const RECIPES = sectionsOf('docs/recipes.md');
const [LOG_IN] = blocksOf(sectionsOf('docs/access.md')['Bearer tokens'], 'sh');

let server, origin;
beforeAll(async () => {
  const madeOnFirstStart = { MILLRACE_AUTH_KEY: undefined, MILLRACE_AUTH_SECRET: undefined };
  server = await startServer(tempDir(), madeOnFirstStart, ['--dev']);
  const samples = ['landscape.jpg', 'clip.mp4'].map((name) => [name, media(name).content]);
  origin = await serveOrigin(Object.fromEntries(samples));
});
afterAll(() => server.program.stop());

/** In a folder that looks like a clone. `millrace run` uses the one server, to start none itself. */
async function follow(commands) {
  const folder = tempDir();
  symlinkSync(join(REPOSITORY, 'examples'), join(folder, 'examples'));
  symlinkSync(server.dataDir, join(folder, '.millrace'));
  const script = commands
    .replaceAll('http://127.0.0.1:3000', server.url)
    .replaceAll('npx millrace run', `"${process.execPath}" "${CLI}" run --endpoint ${server.url}`);
  const printed = await paste(script, folder, { ORIGIN: origin.url });
  const results = (step) =>
    readdirSync(join(folder, 'out', step))
      .sort()
      .map((name) => join(folder, 'out', step, name));
  return { ...printed, folder, results };
}

const entriesOf = (zip) => String(execFileSync('unzip', ['-Z1', zip])).match(/.+/g);

/** Such as `h264 640x360 aac`. */
function formatOf(path) {
  const format = ['-show_entries', 'stream=codec_name,width,height', '-of', 'csv=p=0:s=x'];
  const streams = String(execFileSync('ffprobe', ['-v', 'error', ...format, path]));
  return streams
    .replace(/x(?=\d+x)/g, ' ')
    .match(/\S+/g)
    .join(' ');
}

const CHECKS = {
  'Photo pack': ({ results }) => {
    expect(results('previews').map(formatOf)).toEqual(Array(4).fill('mjpeg 400x300'));
    const folders = entriesOf(results('pack')[0]).map((entry) => entry.split('/')[0]);
    expect(folders).toEqual([...Array(4).fill('media'), ...Array(4).fill('previews')]);
  },
  'Image sizes': ({ results }) => {
    const formats = ['large', 'medium', 'avatar'].flatMap(results).map(formatOf);
    expect(formats).toEqual(['webp 1200x800', 'webp 800x533', 'webp 256x256']);
  },
  'Upload gate': ({ results, stderr }) => {
    expect(results('optimized').map((path) => basename(path))).toEqual([
      'landscape.jpg',
      'portrait.jpg',
    ]);
    expect(stderr).toMatch(/admitted: clip\.mp4: .*\^image\//);
  },
  'PDF pages': ({ results }) => {
    expect(new Set(results('pages').map(formatOf))).toEqual(new Set(['png 640x900']));
  },
  'Web video': ({ results }) => {
    expect(results('encoded').map(formatOf)).toEqual(['h264 640x360 aac']);
    expect(results('stills')).toHaveLength(4);
  },
  'Adaptive HLS': ({ results }) => {
    expect(entriesOf(results('pack')[0])).toEqual(
      expect.arrayContaining(['playlist.m3u8', '480x270/seg__0.ts', '960x540/seg__0.ts']),
    );
  },
  Podcast: ({ results }) => {
    expect(['mp3', 'waveform'].flatMap(results).map(formatOf)).toEqual(['mp3', 'png 800x240']);
  },
  'Image CDN': ({ folder }) => {
    expect(formatOf(join(folder, 'thumb.webp'))).toBe('webp 200x133');
  },
  'Video on demand': ({ folder }) => {
    const playlist = readFileSync(join(folder, 'master.m3u8'), 'utf8');
    expect(playlist.match(/(?<=RESOLUTION=)\w+/g)).toEqual(['640x360', '1280x720']);
  },
};

it.each(Object.keys(RECIPES))('the recipe "%s" makes what it says', async (title) => {
  const [commands] = blocksOf(RECIPES[title], 'sh');
  CHECKS[title](await follow(commands.includes('$TOKEN') ? LOG_IN + commands : commands));
});

it("the README's commands each give a zip of four files and their previews", async () => {
  const [curl, run] = blocksOf(sectionsOf('README.md')['A first result'], 'sh');
  const { results } = JSON.parse((await follow(curl)).stdout);
  expect(entriesOf(await download(results.pack[0]))).toHaveLength(8);
  // The recipe's test has run it.
  expect(blocksOf(RECIPES['Photo pack'], 'sh')).toEqual([run]);
});

it('the bearer token of the access page lists templates', async () => {
  expect(JSON.parse((await follow(LOG_IN)).stdout)).toHaveProperty('items');
});

it("the shell's partial hash is the robot's", async () => {
  const [commands] = blocksOf(sectionsOf('docs/robots/file-hash.md')['Partial hashes'], 'sh');
  const steps = { hashed: { robot: '/file/hash', partial: 'both' } };
  const { stdout } = await follow(`
    seq 400000 > file
    ${commands}
    echo '${JSON.stringify({ steps })}' > hash.json
    npx millrace run hash.json file --out out --json
  `);
  const [, digest, status] = /^(\w+).*\n([^]*)/.exec(stdout);
  expect(JSON.parse(status).results.hashed[0].meta.hash).toBe(digest);
});
