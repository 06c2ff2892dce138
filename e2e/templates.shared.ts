import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, frameAt, H264, probed, saved, serveOrigin } from '@millrace/testing';
import { startS3, startServer, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { assemblyStatusSchema } from 'transloadit';
import { manage, publish } from './support/cdn.ts';
import { Client, formOf, media, signed, storedFiles } from './support/client.ts';
import { bytesAt, linksAt, statusAt } from './support/hls.ts';

const shared = (...path) => join(process.env.SHARED_DIR, ...path);
const sample = (name) => ({ name, content: readFileSync(shared('samples', name)) });
const plain = (name, color, size) => ({
  name,
  content: ffmpeg(name, `-f lavfi -i color=${color}:${size},format=rgb24 -frames:v 1`),
});

const PHOTO = plain('my photo.jpg', 'blue', '400x300');
const MARK = plain('mark.png', 'red', '80x45');
const CLIP = {
  name: 'clip.mp4',
  content: ffmpeg('clip.mp4', `-f lavfi -i color=blue:160x90:r=5 -f lavfi -i sine -t 1 ${H264}`),
};
const SONG = { name: 'song.flac', content: ffmpeg('song.flac', '-f lavfi -i sine=d=8:r=16000') };

/** The only one that /cloudflare/store signs for. */
const REGION = 'auto';

let s3, server, client, origin, bucket;

beforeAll(async () => {
  [s3, server] = await Promise.all([startS3(REGION), startServer(tempDir(), {}, ['--dev'])]);
  client = new Client(server.url);
  origin = await serveOrigin({
    'watermark.png': MARK.content,
    'logo.gif': sample('animated.gif').content,
    'input.jpg': PHOTO.content,
    'input.mp4': CLIP.content,
    'song.flac': SONG.content,
    'media/a.jpg': PHOTO.content,
    'media/a.pdf': media('letter.pdf').content,
  });
  bucket = await s3.bucket({
    'onthefly/a.jpg': PHOTO.content,
    'clip.mp4': CLIP.content,
    'folder2/a.txt': 'A',
  });
  const { key, secret } = bucket.credentials;
  const content = {
    ...bucket.credentials,
    bucket_region: REGION,
    app_key_id: key,
    app_key: secret,
  };
  for (const name of [
    'YOUR_CREDENTIALS',
    'YOUR_S3_CREDENTIALS',
    'YOUR_AWS_CREDENTIALS',
    'my_s3_local',
  ]) {
    await manage(client, 'POST', '/template_credentials', { name, type: 's3', content });
  }
});
afterAll(() => Promise.all([s3.stop(), server.program.stop()]));

/** A template as it was found, but for the servers that it names. */
function stepsOf(name) {
  const text = readFileSync(shared('templates', `${name}.json`), 'utf8');
  const { steps } = JSON.parse(text.replaceAll('https://example.com', origin.url));
  for (const step of Object.values(steps)) {
    if (step.key) Object.assign(step, bucket.credentials, { bucket_region: REGION });
  }
  return steps;
}

function start(name, files, fields) {
  const { params, signature } = signed({ steps: stepsOf(name) });
  return client.call(
    'POST',
    '/assemblies?wait=true',
    formOf(params, files, { signature, ...fields }),
  );
}

const keyOf = ({ url }) =>
  decodeURIComponent(
    url.replace(`${origin.url}/`, '').split(`/${bucket.credentials.bucket}/`).at(-1),
  );

/** What a result turns out to be once it is fetched, from the bucket if it was stored. */
async function opened(file) {
  const key = file.is_temp_url ? null : keyOf(file);
  const path = saved(key ? (await bucket.get(key)).content : await bytesAt(file.url));
  return { key, path, is: await contentOf(path, file.type) };
}

async function contentOf(path, type) {
  if (type === 'image') {
    const { format, width, height } = await sharp(path).metadata();
    return `${format} ${width}x${height}`;
  }
  if (type !== 'video' && type !== 'audio') return readFileSync(path).toString('latin1', 0, 2);
  const { video, audio, format } = probed(path);
  const size = video && `${video.width}x${video.height}`;
  const seconds = `${Math.round(format.duration)}s`;
  return [video?.codec_name, size, audio?.codec_name, seconds].filter(Boolean).join(' ');
}

const keysOf = (files) => files.map(({ key }) => key);

/** `gives` is every listed step, with what its files are. `more` gets those files, opened. */
const ASSEMBLIES = {
  'attachments-any-type': {
    files: [PHOTO, CLIP, SONG, media('letter.pdf'), sample('office365.docx')],
    gives: {
      converted_image: ['webp 1800x1350'],
      converted_audio: ['mp3 8s'],
      thumb_pdf: ['png 640x800'],
      thumb_document: ['png 640x800'],
      thumb_video: ['png 640x360'],
      thumb_image: ['png 100x75'],
    },
  },
  'avatar-fillcrop-s3': {
    files: [sample('iphone.heic')],
    gives: { resize_image: ['png 300x300'] },
    more: ({ resize_image }) => expect(resize_image[0].key).toMatch(/\/iphone\.png$/),
  },
  'avatar-webp-chain': { files: [PHOTO], gives: { thumbnail: ['webp 200x150'] } },
  'encode-thumbs-export': {
    files: [CLIP],
    gives: { encoded: ['h264 1024x768 aac 1s'], thumbed: Array(4).fill('jpeg 160x90') },
    more: ({ encoded, thumbed }, uploads) =>
      expect(new Set(keysOf([...uploads, ...encoded, ...thumbed]).filter(Boolean)).size).toBe(6),
  },
  'filter-only': { files: [PHOTO, SONG], gives: { filter: ['jpeg 400x300'] } },
  'gallery-images-videos': {
    files: [PHOTO, CLIP],
    fields: { album: 'june' },
    gives: {
      images_resized: ['jpeg 1600x1200'],
      images_output: ['jpeg 1600x1200'],
      videos_thumbs: ['jpeg 640x90'],
      videos_thumbs_output: ['jpeg 640x90'],
      videos_encoded: ['h264 1024x768 aac 1s'],
      videos_output: ['h264 1024x768 aac 1s'],
    },
    more: ({ images_output }) =>
      expect(images_output[0].key).toMatch(/^wedding\/june\/.+\/my-photo\.jpg$/),
  },
  'image-colour-key': {
    files: [plain('grey.png', '0x333333', '40x30')],
    gives: { step: ['png 40x30'] },
    more: async ({ step }) => expect((await sharp(step[0].path).stats()).channels[3].max).toBe(0),
  },
  'image-watermark': {
    files: [PHOTO],
    gives: { step: ['jpeg 400x300'] },
    more: ({ step }) => {
      const { colorAt } = frameAt(step[0].path);
      expect([90, 110, 290, 310].map((x) => colorAt(x, 150))).toEqual([
        'blue',
        'red',
        'red',
        'blue',
      ]);
    },
  },
  'implicit-chain-audio-clip': {
    fields: {
      ss: '2',
      get url() {
        return `${origin.url}/song.flac`;
      },
    },
    gives: { encode_clip: ['mp3 5s'] },
    more: ({ encode_clip }) => expect(encode_clip[0].key).toMatch(/song\.mp3$/),
  },
  'import-only': { gives: { imported: [expect.stringMatching(/^gif /)] } },
  'pad-then-optimize': {
    files: [PHOTO],
    gives: { optimize: ['jpeg 75x75'] },
    more: ({ optimize }) => expect(frameAt(optimize[0].path).colorAt(37, 2)).toBe('black'),
  },
  'preview-cli': { files: [sample('iphone-rotated.mov')], gives: { preview: ['jpeg 320x200'] } },
  'preview-docs': { files: [sample('rotated.pdf')], gives: { previewed: ['png 300x400'] } },
  'resize-no-use': { files: [PHOTO], gives: { resize: ['jpeg 267x200'] } },
  'resize-s3-acl': {
    files: [PHOTO],
    gives: { resized: ['jpeg 320x240'] },
    more: ({ resized }) => expect(resized[0].key).toMatch(/^uppy-nextjs\/.+\/my-photo\.jpg$/),
  },
  'store-only-legacy-var': {
    files: [PHOTO],
    gives: {},
    more: (_, [upload]) =>
      expect(upload).toMatchObject({
        key: expect.stringMatching(/^avatars\/.+\/original\/my-photo\.jpg$/),
        is: 'jpeg 400x300',
      }),
  },
  'svg-to-png': {
    files: [sample('small-viewbox.svg')],
    gives: { png: [expect.stringMatching(/^png /)] },
  },
  'two-imports-fanout': {
    gives: {
      flv: ['flv1 640x360 mp3 1s'],
      webm: ['vp8 640x360 vorbis 1s'],
      mp4: ['h264 640x360 aac 1s'],
      ogv: ['theora 640x360 vorbis 1s'],
      image_resize_200x: ['jpeg 200x150'],
    },
  },
  'video-watermark-thumb': {
    files: [CLIP],
    gives: {
      resized: ['h264 1024x768 aac 1s'],
      watermarked: ['h264 1024x768 aac 1s'],
      thumbnail: ['jpeg 320x240'],
    },
    more: ({ thumbnail }, uploads) => {
      const { colorAt } = frameAt(thumbnail[0].path);
      expect([colorAt(290, 20), colorAt(30, 20)]).toEqual(['red', 'blue']);
      expect(keysOf([...uploads, ...thumbnail])).toEqual([
        expect.stringMatching(/^:original\/\w{32}\/clip\.mp4$/),
        expect.stringMatching(/^thumbnail\/\w{32}\/clip\.jpg$/),
      ]);
    },
  },
  'webm-ffmpeg-options': {
    files: [CLIP],
    gives: Object.fromEntries(
      ['normal', 'no-b', 'realtime', 'good'].map((step) => [
        `webm-${step}`,
        ['vp8 1024x576 vorbis 1s'],
      ]),
    ),
  },
  'zip-uploads-s3': {
    files: [PHOTO, CLIP],
    gives: { imported: ['A'], archived: ['PK'] },
    more: ({ archived: [{ key, path }] }) => {
      expect(key).toMatch(/archive\.zip$/);
      expect(String(execFileSync('unzip', ['-t', path])).match(/ OK$/gm)).toHaveLength(2);
    },
  },
};

/** The first segment of each variant. */
async function firstSegments(master) {
  const paths = [];
  for (const playlist of await linksAt(master)) {
    paths.push(saved(await bytesAt((await linksAt(playlist))[0])));
  }
  return paths;
}

/** Each gets the function that makes its template's URLs. */
const ON_THE_CDN = {
  'cdn-import-filter-serve': async (url) => {
    const response = await fetch(url('a.jpg'));
    expect(Buffer.from(await response.arrayBuffer())).toEqual(PHOTO.content);
    expect(response.headers.get('cache-control')).toContain('max-age=31536000');
    expect(await statusAt(url('a.pdf'))).toBe(400);
  },
  'cdn-s3-resize-serve': async (url) => {
    expect(await contentOf(await bytesAt(url('a.jpg?w=100')), 'image')).toBe('jpeg 100x75');
  },
  'ondemand-three-variants': async (url) => {
    const segments = await firstSegments(url('clip.mp4'));
    expect(await Promise.all(segments.map((path) => contentOf(path, 'video')))).toEqual(
      ['854x480', '1280x720', '1920x1080'].map((size) => `h264 ${size} aac 1s`),
    );
  },
  'ondemand-watermark': async (url) => {
    const corners = (await firstSegments(url('clip.mp4')))
      .map((path) => frameAt(path))
      .map(({ width, height, colorAt }) => [height, colorAt(9, 9), colorAt(width - 9, height - 9)]);
    expect(corners).toEqual([720, 1080].map((height) => [height, 'blue', 'red']));
  },
};

const LACKING = {
  'dub-video-use-as': '/text/translate',
  'route-by-type-thumbnail': '/file/virusscan',
};

it('has a case for every template', () => {
  const names = Object.keys({ ...ASSEMBLIES, ...ON_THE_CDN, ...LACKING });
  expect(names.map((name) => `${name}.json`).sort()).toEqual(
    readdirSync(shared('templates')).sort(),
  );
});

it.each(Object.entries(LACKING))('%s is refused at once, for %s', async (name, robot) => {
  const before = storedFiles(server.dataDir);
  expect(await start(name, [CLIP])).toMatchObject({
    http: 400,
    error: 'ASSEMBLY_STEP_UNKNOWN_ROBOT',
    message: expect.stringContaining(robot),
  });
  expect(storedFiles(server.dataDir).filter((path) => !before.includes(path))).toEqual([]);
});

it.each(Object.entries(ASSEMBLIES))('%s runs to the end', async (name, expected) => {
  const { files, fields, gives, more } = expected;
  const { http, ...status } = await start(name, files, fields);
  expect([http, status.ok ?? status.message]).toEqual([200, 'ASSEMBLY_COMPLETED']);
  expect(assemblyStatusSchema.safeParse(status).error).toBeUndefined();
  const [results, found] = [{}, {}];
  for (const [step, listed] of Object.entries(status.results)) {
    results[step] = await Promise.all(listed.map(opened));
    found[step] = results[step].map(({ is }) => is);
  }
  expect(found).toEqual(gives);
  const stored = status.uploads.filter(({ is_temp_url }) => !is_temp_url);
  await more?.(results, await Promise.all(stored.map(opened)));
});

it.each(Object.entries(ON_THE_CDN))('%s answers on the CDN route', async (name, check) => {
  await check((await publish(client, stepsOf(name))).url);
});
