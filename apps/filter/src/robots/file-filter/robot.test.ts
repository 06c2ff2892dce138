import { fileFilter } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import robot from './robot.ts';

const photo = { name: 'a.png', content: 'x'.repeat(2000), mime: 'image/png', meta: { width: 800 } };
const filter = (params: Record<string, unknown>, fields = {}, file = photo) =>
  runRobot(fileFilter, robot, { params, files: [file], fields });

const isImage = ['${file.mime}', 'regex', '^image/'];
const isLarge = ['${file.size}', '>', '1mb'];
const isShort = ['${file.meta.duration}', '<', 60];

test.each([
  [{}, true],
  [{ accepts: [], declines: null }, true],
  [{ accepts: [isLarge, isImage] }, true],
  [{ accepts: [isLarge, isImage], condition_type: 'and' }, false],
  [{ declines: [isLarge, isImage] }, false],
  [{ declines: [isLarge, isImage], condition_type: 'and' }, true],
  [{ accepts: [isImage], declines: [isImage] }, false],
  [{ accepts: [isShort] }, false],
  [{ declines: [isShort] }, true],
  [{ accepts: [isShort, isImage], condition_type: 'and' }, true],
  [{ accepts: [['${file.meta.video_codec}', '==', '']] }, true],
  [{ accepts: [['${file.meta.width * 2}', '===', 1600]] }, true],
  [{ accepts: [['${file.meta}', '!empty', '${throw 1}']] }, true],
  [{ accepts: [['${file.size}', '${fields.operator}', 10]] }, true],
  [{ accepts: '${file.meta.width > 500 && /image/.test(file.mime)}' }, true],
  [{ accepts: ' ${file.size < 10}\n' }, false],
  [{ accepts: '${file.meta.duration}' }, false],
  [{ accepts: '${fields.allow}' }, false],
  [{ accepts: '${fields.rules}' }, false],
  [{ declines: '${file.name.match(/png/)}' }, false],
])('%j passes the file: %s', async (params, passed) => {
  const fields = { operator: '>', allow: 'false', rules: [[1, '>', 2]] };
  const { files, decisions } = await filter(params, fields);
  expect(files.map(({ name }) => name)).toEqual(passed ? ['a.png'] : []);
  expect(decisions).toEqual([{ passed, explanation: expect.any(String) }]);
});

test('a pass is explained by both lists', async () => {
  const { decisions } = await filter({ accepts: [isImage], declines: '${file.size > 5000}' });
  expect(decisions[0]?.explanation).toBe(
    'accepts matches: ["${file.mime}","regex","^image/"] is true ("image/png" regex "^image/"). ' +
      'declines does not match: "${file.size > 5000}" is false.',
  );
});

test('error_on_decline shows only error_msg, and keeps the condition in the detail', async () => {
  const params = { accepts: [isLarge], error_on_decline: 'true', error_msg: '${file.name}: small' };
  const error = await filter(params).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'FILE_FILTER_DECLINED_FILE', message: 'a.png: small' });
  expect(error.details).toEqual({ detail: expect.stringContaining('(2000 > 1048576)') });
});

test('a left-out condition gives every file the same public warning', async () => {
  const params = { declines: [isShort] };
  const [first] = (await filter(params)).warnings;
  const [second] = (await filter(params, {}, { ...photo, name: 'b.png' })).warnings;
  expect(first?.message).toBe(second?.message);
  expect(first?.message).not.toContain('duration');
  expect(second?.detail).toMatch(/b\.png.*file\.meta\.duration/);
});

test("a file's name is data, even if it looks like a script", async () => {
  const params = { accepts: [['${file.name}', '==', '2']] };
  expect((await filter(params, {}, { ...photo, name: '${1+1}' })).files).toEqual([]);
});

test.each([
  [
    [isImage, [1, '=>', 2]],
    [1, 1],
  ],
  [[[1, 'regex', '(']], [0, 2]],
  [[isImage, [1, 2]], [1]],
  ['true', []],
  ['${file.size} > ${5}', []],
])('the schema refuses %j at its path', (accepts, path) => {
  const { error } = fileFilter.params.safeParse({ accepts });
  expect(error?.issues.map((issue) => issue.path)).toEqual([['accepts', ...path]]);
});

test.each([
  [{ accepts: [[1, '=>', 2]] }, 'FILE_FILTER_INVALID_OPERATOR'],
  [{ accepts: [[1, '${fields.bad}', 2]] }, 'FILE_FILTER_INVALID_OPERATOR'],
  [{ accepts: [[1, 'regex', '(']] }, 'FILE_FILTER_VALIDATION'],
  [{ accepts: [[1, 'regex', '${fields.bad}']] }, 'FILE_FILTER_VALIDATION'],
  [{ accepts: '${file.a.b > 1}' }, 'FILE_FILTER_VALIDATION'],
  [{ accepts: '${false}', interpolate: false }, 'FILE_FILTER_VALIDATION'],
])('%j fails with %s', async (params, code) => {
  await expect(filter(params, { bad: '(' })).rejects.toMatchObject({ code });
});

test.each([
  ['20 megs', [expect.stringContaining('no number or size')]],
  ['20 mb', []],
])('a size against %j warns: %j', async (size, messages) => {
  const { warnings } = await filter({ declines: [['${file.size}', '>', size]] });
  expect(warnings.map(({ message }) => message)).toEqual(messages);
});
