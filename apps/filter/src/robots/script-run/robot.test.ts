import { scriptRun } from '@millrace/assembly';
import { runRobot } from '@millrace/testing';
import robot from './robot.ts';

const files = [{ name: 'a.png', content: 'abc', meta: { width: 80 } }];
const run = (script: unknown, limits = {}) =>
  runRobot(scriptRun, robot, { params: { script }, files, fields: { code: '1 + 1' }, limits });

test.each([
  ['file.meta.width', 80, true],
  ['${file.meta.width}', 80, true],
  ['file.meta.nope', null, true],
  ['${fields.code}', '1 + 1', true],
  ['https://host/${file.name}', 'https://host/a.png', true],
  ['Math.max(file.meta.width, 100) // at least 100', 100, false],
  ['{ area: file.meta.width ** 2 }', { area: 6400 }, false],
  ['const n = file.size; `${n} bytes`', '3 bytes', false],
  ['${`${file.size} bytes`}', '3 bytes', false],
])('%s gives %j', async (script, result, isFree) => {
  const outcome = await run(script);
  expect(outcome.files[0]?.meta).toEqual({ width: 80, result, isError: false, isFree });
  expect(outcome.warnings).toEqual([]);
});

test.each([
  ['throw new RangeError("no")', 'RangeError: no', {}],
  ['1 +', 'SyntaxError', {}],
  ['if (true) { 1 } }', 'SyntaxError', {}],
  ['for (;;);', 'time limit of 50 ms', { scriptTimeoutMs: 50 }],
])('%s passes the file on, with its error and a warning', async (script, message, limits) => {
  const outcome = await run(script, limits);
  const result = expect.stringContaining(message);
  expect(outcome.files[0]?.meta).toMatchObject({ result, isError: true });
  expect(outcome.warnings).toEqual([{ message: expect.stringContaining('a.png'), detail: result }]);
});

test('a step without a script is refused', async () => {
  await expect(run(' ')).rejects.toThrow(/script/);
});
