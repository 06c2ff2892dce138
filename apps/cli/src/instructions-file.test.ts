import { Settings } from '@millrace/settings';
import { saved } from '@millrace/testing';
import { describeProblem, readInstructionsFile } from './instructions-file.ts';

const text =
  '{\n  "steps": {\n    "größe": {\n      "robot": "/file/preview",\n      "widht": 5\n    }\n  }\n}\n';
const typed =
  "// Previews\n{\n  steps: { /* one */ größe: { robot: '/file/preview', widht: 5, }, },\n}";

async function problemsIn(content) {
  const { problems } = await readInstructionsFile(saved(content), new Settings({}).limits);
  return problems.map((problem) => describeProblem('a.json', problem));
}

it.each([
  ['plain', text],
  ['with a byte-order mark', `\uFEFF${text}`],
  ['with CRLF', text.replaceAll('\n', '\r\n')],
  ['as UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['as UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['as UTF-16 with no mark', Buffer.from(text, 'utf16le')],
  ['with comments, trailing commas and unquoted keys', typed],
])('reads a file %s', async (_form, content) => {
  expect(await problemsIn(content)).toEqual([
    'a.json: warning: steps["größe"].widht: unknown parameter, ignored\n  The nearest known one is "width".',
  ]);
});

it.each([
  [text.replace('preview",', 'preview"').replaceAll('\n', '\r\n'), 'at line 5, column 7'],
  [Buffer.from(text, 'latin1'), 'not UTF-8 (save the file as UTF-8) at line 3, column 8'],
])('names the line and column of an error (%#)', async (content, place) => {
  const problems = await problemsIn(content);
  expect(problems).toEqual([expect.stringMatching(/^a\.json: error: /)]);
  expect(problems[0]).toContain(place);
});
