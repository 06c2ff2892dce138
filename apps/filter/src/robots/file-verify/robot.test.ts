import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileVerify } from '@millrace/assembly';
import { runRobot, tempDir } from '@millrace/testing';
import fc from 'fast-check';
import { makePdf, revise } from '../../../test/pdf.ts';
import robot from './robot.ts';

const verify = (content: Buffer | string, mime: string, params: Record<string, unknown> = {}) =>
  runRobot(fileVerify, robot, { params, files: [{ name: 'upload', content, mime }] });

describe('types', () => {
  test.each([
    ['text/plain', true],
    ['TEXT/*', true],
    ['text/csv', false],
    ['image', false],
    [undefined, false],
  ])('text/plain is %s: %s', async (verify_to_be, passed) => {
    const { files, decisions } = await verify('hello', 'text/plain', { verify_to_be });
    expect(files).toHaveLength(passed ? 1 : 0);
    expect(decisions).toEqual([{ passed, explanation: expect.stringContaining('text/plain') }]);
  });

  test('an unknown kind is refused', async () => {
    await expect(verify('', 'text/plain', { verify_to_be: 'png' })).rejects.toThrow(/MIME type/);
  });

  test('error_on_decline fails with error_msg', async () => {
    const params = { error_on_decline: true, error_msg: 'Send a PDF' };
    await expect(verify('hello', 'text/plain', params)).rejects.toMatchObject({
      code: 'FILE_VERIFY_INVALID_FILE',
      message: 'Send a PDF',
      details: { detail: 'upload: The content is text/plain, not pdf.' },
    });
  });
});

test.each([
  ['a.jpg', 'image/jpeg', 'image', ['-i', 'testsrc', '-frames:v', '1']],
  ['a.png', 'image/png', 'image/png', ['-i', 'testsrc', '-frames:v', '1']],
  ['a.mp4', 'video/mp4', 'video', ['-i', 'testsrc=d=2:s=64x64', '-movflags', 'faststart']],
  ['a.flac', 'audio/flac', 'audio', ['-i', 'sine=d=3']],
])('%s passes whole, and is declined when cut short', async (name, mime, verify_to_be, args) => {
  const path = join(tempDir(), name);
  execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', ...args, path]);
  const whole = readFileSync(path);
  const cut = whole.subarray(0, Math.floor(whole.length * 0.7));
  expect((await verify(whole, mime, { verify_to_be })).files).toHaveLength(1);
  expect(await verify(cut, mime, { verify_to_be })).toMatchObject({
    files: [],
    decisions: [{ passed: false, explanation: expect.stringContaining(', but ') }],
  });
});

describe.each(['table', 'stream'] as const)('a PDF with a cross-reference %s', (index) => {
  const pdf = makePdf(index);
  const data = pdf.indexOf('stream\n') + 100;
  const zeroed = pdf.slice(0, data) + '\0'.repeat(50) + pdf.slice(data + 50);
  const decisionOn = async (text: string) =>
    (await verify(Buffer.from(text, 'latin1'), 'application/pdf')).decisions[0];

  test.each([
    ['as written', pdf],
    ['revised', revise(pdf)],
    ['padded', pdf + '\0'.repeat(500)],
    ['encrypted, whose streams are unreadable', zeroed.replace('/Root', '/Encrypt 5 0 R /Root')],
  ])('passes %s', async (_, text) => {
    expect(await decisionOn(text)).toMatchObject({ passed: true });
  });

  test.each([
    ['that is only a header and a marker', '%PDF-1.4\n%%EOF\n', 'cut short'],
    ['with its last revision cut', revise(pdf).slice(0, -30), 'cut short'],
    ['with bytes missing', pdf.slice(0, data) + pdf.slice(data + 50), 'cross-reference section'],
    ['with a stream overwritten', zeroed, 'compressed data'],
    ['with a stream overwritten in an earlier revision', revise(zeroed), 'compressed data'],
    ['with an object overwritten', pdf.replace('3 0 obj', '#######'), 'is not there'],
    ["with an object's end overwritten", pdf.replace('endobj', '######'), 'object 1 has no end'],
    ['without a catalog', pdf.replace('/Root 1', '/Root 9'), 'catalog'],
  ])('is declined %s', async (_, text, cause) => {
    const explanation = expect.stringContaining(cause);
    expect(await decisionOn(text)).toEqual({ passed: false, explanation });
  });

  test('is declined wherever it is cut', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(pdf.length - 2), async (length) => {
        expect(await decisionOn(pdf.slice(0, length))).toMatchObject({ passed: false });
      }),
      { seed: 1, numRuns: 25 },
    ));

  test('gets a decision, never a crash, whatever happens to its index', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(250), fc.constantFrom(...'09 /<\0'), async (back, character) => {
        const at = pdf.length - 1 - back;
        expect(await decisionOn(pdf.slice(0, at) + character + pdf.slice(at + 1))).toBeDefined();
      }),
      { seed: 1, numRuns: 50 },
    ));
});
