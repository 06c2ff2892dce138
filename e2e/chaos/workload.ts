import { createHash } from 'node:crypto';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from '@zip.js/zip.js';
import sharp from 'sharp';

export const digest = (algorithm, bytes) => createHash(algorithm).update(bytes).digest('hex');

const HASHED = { robot: '/file/hash', use: ':original', result: true };

/** Text, so that no run of chance bytes passes for a type that needs a probe. */
const filesOf = (random, count, most = 20_000) =>
  Array.from({ length: count }, (_, index) => ({
    name: `file-${index}.txt`,
    content: Buffer.from(random.bytes(random.between(100, most)).toString('hex')),
  }));

const sums = (files) => files.map(({ name, content }) => [name, digest('sha256', content)]).sort();
const hashOf = ({ name, meta }) => [name, meta.hash];

/** A result's bytes, which must be those that its status describes. */
async function contentOf(customer, file) {
  const content = await customer.download(file);
  expect([content.length, digest('md5', content)]).toEqual([file.size, file.md5hash]);
  return content;
}

async function unzipped(content) {
  const reader = new ZipReader(new Uint8ArrayReader(new Uint8Array(content)), {
    useWebWorkers: false,
  });
  return Promise.all(
    (await reader.getEntries()).map(async (entry) => ({
      name: entry.filename,
      content: await entry.getData(new Uint8ArrayWriter()),
    })),
  );
}

function importAndStore(imported, files, { bucket, s3 }) {
  const path = 'out/${assembly.id}/${file.name}';
  const stored = { robot: '/minio/store', use: 'imported', path, ...s3 };
  return {
    steps: { imported, stored },
    results: { imported: files.length },
    async check({ assembly_id: id, results }) {
      const found = results.imported.map(async ({ name, url }) => {
        expect(url).toBe(`${s3.host}/${s3.bucket}/out/${id}/${name}`);
        return { name, content: (await bucket.get(`out/${id}/${name}`)).content };
      });
      expect(sums(await Promise.all(found))).toEqual(sums(files));
    },
  };
}

/**
 * Each makes an order: `steps`, the form's `files`, a `resumable` file, and what must come of them:
 * the `error` or the number of `results` of each step, and a `check` of their content.
 */
export const KINDS = {
  'form, hash and zip'(random, { customer }) {
    const files = filesOf(random, random.between(1, 3));
    const use = { steps: ['hashed'], bundle_steps: true };
    const packed = { robot: '/file/compress', use, format: 'zip', file_layout: 'simple' };
    return {
      steps: { hashed: HASHED, packed },
      files,
      results: { hashed: files.length, packed: 1 },
      async check({ results }) {
        expect(results.hashed.map(hashOf).sort()).toEqual(sums(files));
        const entries = await unzipped(await contentOf(customer, results.packed[0]));
        expect(sums(entries)).toEqual(sums(files));
      },
    };
  },

  async 'form and resize'(random, { customer }) {
    const [r, g, b] = random.bytes(3);
    const create = { width: 64, height: 48, channels: 3, background: { r, g, b } };
    return {
      steps: { resized: { robot: '/image/resize', use: ':original', width: 16, height: 12 } },
      files: [{ name: 'plain.png', content: await sharp({ create }).png().toBuffer() }],
      results: { resized: 1 },
      async check({ results }) {
        const picture = sharp(await contentOf(customer, results.resized[0]));
        const pixels = await picture.removeAlpha().raw().toBuffer();
        expect(pixels.equals(Buffer.alloc(16 * 12 * 3, Buffer.of(r, g, b)))).toBe(true);
      },
    };
  },

  'form, tus and hash'(random, { customer }) {
    const [resumable, ...files] = filesOf(random, 3, 100_000);
    return {
      steps: { hashed: HASHED },
      files,
      resumable,
      results: { hashed: 3 },
      async check({ results }) {
        expect(results.hashed.map(hashOf).sort()).toEqual(sums([resumable, ...files]));
        const result = results.hashed.find(({ name }) => name === resumable.name);
        expect((await contentOf(customer, result)).equals(resumable.content)).toBe(true);
      },
    };
  },

  'HTTP import and store'(random, world) {
    const files = filesOf(random, 2);
    const url = files.map(({ name, content }) => world.publish(name, content));
    return importAndStore({ robot: '/http/import', url }, files, world);
  },

  async 'S3 import and store'(random, world) {
    const [files, path] = [filesOf(random, 1), `in/${random.bytes(8).toString('hex')}/`];
    for (const { name, content } of files) await world.bucket.put(path + name, content);
    return importAndStore({ robot: '/minio/import', path, ...world.s3 }, files, world);
  },

  'form that is declined'(random) {
    const accepts = [['${file.mime}', 'regex', '^video/']];
    return {
      steps: {
        videos: { robot: '/file/filter', use: ':original', accepts, error_on_decline: true },
      },
      files: filesOf(random, 1),
      error: 'FILE_FILTER_DECLINED_FILE',
      results: {},
    };
  },
};
