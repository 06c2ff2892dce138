import { readFileSync } from 'node:fs';
import { fileCompress } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';

const photo = { name: 'My ッ photo.JPG', content: 'abc', mime: 'image/jpeg', meta: { width: 30 } };

/** Puts out the parameters that it was given. */
async function echo({ params }) {
  return [
    { name: 'params.json', mime: 'application/json', content: Buffer.from(JSON.stringify(params)) },
  ];
}

async function resolved(params, call = {}) {
  const { files } = await runRobot(fileCompress, echo, { params, files: [photo], ...call });
  return JSON.parse(readFileSync(files[0].path, 'utf8'));
}

const valueOf = async (template, call) =>
  (await resolved({ archive_name: template }, call)).archive_name;

it.each([
  ['${file.name}|${file.basename}|${file.ext}', 'My ッ photo.JPG|My ッ photo|jpg'],
  [
    '${file.url_name}|${file.url_basename}|${file.urlName}',
    'My-_-photo.JPG|My-_-photo|My-_-photo.JPG',
  ],
  ['${file.size}|${file.mime}|${file.type}|${file.meta.width}', '3|image/jpeg|image|30'],
  ['${file.md5hash}', '900150983cd24fb0d6963f7d28e17f72'],
  [
    '${file.original_name}|${file.original_basename}|${file.original_path}',
    'My ッ photo.JPG|My ッ photo|/',
  ],
  ['${file.id === file.original_id}!', 'true!'],
  [
    '${account_id}|${assembly.region}|${assembly.parent_id}|${previous_step.name}',
    'test-key|local||:original',
  ],
  ['${assembly.id} ${file.id}', expect.stringMatching(/^[0-9a-f]{32} [0-9a-f]{32}$/)],
  ['${unique_prefix}', expect.stringMatching(/^[0-9a-f]{2}\/[0-9a-f]{30}$/)],
  ['${date.now}', expect.stringMatching(/^\d{13}$/)],
  ['${file.url}', expect.stringMatching(/^http:\/\/127.0.0.1\/files\//)],
  ['${Math.max(file.meta.width, 5) * 2}px', '60px'],
  ['a${file.storageKey}${file.storedAt}b', 'ab'],
])('fills in %s', async (template, value) => {
  expect(await valueOf(template)).toEqual(value);
});

it('gives results of one original the same original prefix, and each its own prefix', async () => {
  const prefixes = async ({ inputs, evaluate }) => {
    const values = inputs.map((file) =>
      evaluate(['path'], '${unique_original_prefix} ${unique_prefix}', file),
    );
    return [
      {
        pass: inputs[0],
        meta: { prefixes: (await Promise.all(values)).map((text) => text.split(' ')) },
      },
    ];
  };
  const files = [photo, { ...photo, originalOf: 0 }, photo];
  const [first, derived, other] = (await runRobot(fileCompress, prefixes, { files })).files[0].meta
    .prefixes;
  expect(derived[0]).toBe(first[0]);
  expect(new Set([first[1], derived[1], other[0]]).size).toBe(3);
});

it('reads inputs by their roles, text as its content', async () => {
  const files = [
    { ...photo, role: 'base' },
    { name: 'a.txt', content: '\uFEFFone', role: 'text' },
    { name: 'b.txt', content: Buffer.from('\uFEFFtwo', 'utf16le'), role: 'text' },
    { name: 'c.txt', content: 'five', role: 'text_5' },
  ];
  expect(
    await valueOf('${use.text_1} ${use.text_2} ${use.text_5} ${use.base.size}', { files }),
  ).toBe('one two five 3');
});

it('takes the default for a blank field, and rounds a fraction, where they do not fit', async () => {
  const params = { compression_level: '${7 / 2}', format: '${fields.blank}' };
  const fields = { blank: '' };
  expect(await resolved(params, { fields })).toMatchObject({ compression_level: 4, format: 'tar' });
  await expect(resolved({ compression_level: '${99 / 2}' })).rejects.toThrow('got 49.5');
});

it.each([
  [{}, 1],
  [{ pw: '' }, 1],
  [{ pw: 'set' }, 0],
])('warns of a secret that comes to nothing: %j', async (fields, count) => {
  const params = { format: 'zip', password: '${fields.pw}' };
  const { warnings } = await runRobot(fileCompress, echo, { params, fields, files: [photo] });
  expect(warnings).toEqual(Array(count).fill({ message: expect.stringContaining('"password"') }));
});

it('keeps the type of a whole variable, and takes the default for an absent one', async () => {
  const params = {
    gzip: '${fields.gzip}',
    compression_level: '${fields.level}',
    format: '${fields.none}',
  };
  expect(await resolved(params, { fields: { gzip: true, level: '3' } })).toMatchObject({
    gzip: true,
    compression_level: 3,
    format: 'tar',
  });
});

it('never evaluates substituted text again', async () => {
  expect(await valueOf('${file.name}', { files: [{ ...photo, name: '${1+1}.jpg' }] })).toBe(
    '${1+1}.jpg',
  );
});

it.each([
  [false, '${file.ext}', '${file.ext}'],
  [{ password: false }, 'jpg', '${file.ext}'],
])('with interpolate %j leaves variables as text', async (interpolate, archive_name, password) => {
  const params = { archive_name: '${file.ext}', password: '${file.ext}', interpolate };
  expect(await resolved(params)).toMatchObject({ archive_name, password });
});

it('checks a value once its variable is known', async () => {
  await expect(resolved({ format: '${fields.f}' }, { fields: { f: 'rar' } })).rejects.toThrow(
    'steps.step.format: expected one of "tar", "zip", got "rar".',
  );
});

it('lays user_meta over that of the input, with the result in scope', async () => {
  const params = { user_meta: { from: '${file.ext}', to: '${result.name}', b: 'new' } };
  const files = [{ ...photo, userMeta: { a: 'kept', b: 'old' } }];
  expect((await runRobot(fileCompress, echo, { params, files })).files[0].user_meta).toEqual({
    a: 'kept',
    b: 'new',
    from: 'jpg',
    to: 'params.json',
  });
});

it('stops a running script when the job is aborted', async () => {
  const call = { limits: { scriptTimeoutMs: 600_000 }, signal: AbortSignal.timeout(500) };
  await expect(valueOf('${for(;;){}}', call)).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await valueOf('${1 + 1}')).toBe('2');
});

it('gives date.now in milliseconds since 1970', async () => {
  const before = Date.now();
  const now = Number(await valueOf('${date.now}'));
  expect([now >= before, now <= Date.now()]).toEqual([true, true]);
});
