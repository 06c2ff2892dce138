import fc from 'fast-check';
import iconv from 'iconv-lite';
import { parseCues, readCues } from './cues.ts';
import { writeSrt, writeVtt } from './write-cues.ts';

const SRT =
  '1\n00:00:01,000 --> 00:00:02,500\nCafé\ncrème\n\n2\n00:01:03,000 --> 00:01:04,000\n42\n';
const CUES = [
  { startMs: 1000, endMs: 2500, parts: ['Café\ncrème'] },
  { startMs: 63_000, endMs: 64_000, parts: ['42'] },
];

async function read(content) {
  const bytes = Buffer.from(content);
  const warnings = [];
  const file = { name: 'a.srt', size: bytes.length, bytes: async () => bytes };
  return { cues: await readCues(file, (message) => warnings.push(message)), warnings };
}

it.each([
  ['as specified', SRT],
  ['with a byte-order mark', `\ufeff${SRT}`],
  ['in UTF-16', iconv.encode(SRT, 'utf-16le', { addBOM: true })],
  ['in UTF-16 without a mark', iconv.encode(SRT, 'utf-16be')],
  ['with Windows line ends', SRT.replaceAll('\n', '\r\n')],
  ['with line ends converted twice', SRT.replaceAll('\n', '\r\r\n')],
  ['with old Mac line ends', SRT.replaceAll('\n', '\r')],
  ['double-spaced', SRT.replaceAll('\n', '\n\n')],
  ['without blank lines', SRT.replace('\n\n', '\n')],
  ['without numbers', SRT.replace(/^[12]\n/gm, '')],
  ['indented, with trailing spaces', SRT.replace(/^.*$/gm, '\t$& ')],
  ['with a title', `My film\n\n${SRT}`],
  ['with an autocorrected arrow', SRT.replace(' --> ', '\u00a0—> ').replace(' --> ', '→')],
  ['with short times', SRT.replace('00:00:01,000', '0:0:1').replace('02,500', '02.5')],
  ['with coordinates', SRT.replace('02,500', '02,500  X1:40 X2:600 Y1:20 Y2:50')],
  ['out of order', `${SRT.split('\n\n').reverse().join('\n\n')}\u001a`],
  [
    'as WebVTT',
    'WEBVTT - film\n\nSTYLE\n::cue {}\n\nintro\n00:01.000 --> 00:02.500 line:0\nCafé\ncrème\n\nNOTE x\n\nend\n01:03.000 --> 01:04.000\n42',
  ],
])('reads a file %s', async (_, content) => {
  expect(await read(content)).toEqual({ cues: CUES, warnings: [] });
});

it.each([
  ['windows-1252', 'Voilà, c’est déjà l’été à Orléans'],
  ['windows-1251', 'Сегодня мы поедем в город и посмотрим на новый мост через реку'],
  ['Shift_JIS', 'こんにちは、今日はいい天気ですね。散歩に行きましょう。'],
])('reads %s however late its first letter comes, and says that it guessed', async (name, text) => {
  const plain = '00:01,000 --> 00:02,000\nplain\n\n'.repeat(1000);
  const { cues, warnings } = await read(
    iconv.encode(`${plain}00:03,000 --> 00:04,000\n${text}`, name),
  );
  expect(cues.at(-1).parts).toEqual([text]);
  expect(warnings).toEqual([expect.stringContaining(`was read as ${name}`)]);
});

it('keeps to UTF-8 despite a stray byte, and names its line', async () => {
  expect(await read(Buffer.concat([Buffer.from(SRT), Buffer.from([0xe9])]))).toEqual({
    cues: [CUES[0], { ...CUES[1], parts: ['42\n\uFFFD'] }],
    warnings: [expect.stringContaining('Line 9 of "a.srt"')],
  });
});

it.each([
  ['00:00:0x,500', 'line 2, "00:00:01,000 --> 00:00:0x,500", is no timing'],
  ['00:00:00,500', 'ends before it starts'],
])('leaves out a cue that ends at %s, and names its line', async (end, cause) => {
  expect(await read(SRT.replace('00:00:02,500', end))).toEqual({
    cues: CUES.slice(1),
    warnings: [expect.stringContaining(cause)],
  });
});

it.each(['', 'Just prose.', 'WEBVTT\n'])('refuses %j', async (content) => {
  await expect(read(content)).rejects.toThrow('it has no SRT or WebVTT subtitles');
});

it('tells markup from text', () => {
  const text = '{\\an8}<I>a < b</I> <sighs><br><font color=Red>R&amp;D &#x263a;</font>';
  const { cues } = parseCues(`00:01,000 --> 00:02,000\n${text}`);
  expect(writeSrt(cues)).toContain('\n<i>a < b</i> <sighs>\n<font color="#ff0000">R&D ☺</font>\n');
  expect(writeVtt(cues)).toContain('\n<i>a &lt; b</i> &lt;sighs>\nR&amp;D ☺\n');
});

it.each([writeSrt, writeVtt])('reads back what %p wrote', (write) => {
  const line = fc.stringMatching(/^[0-9x-zé&<>{}-]([0-9x-zé&<>{} -]{0,12}[0-9x-z])?$/);
  const cue = fc
    .tuple(fc.nat(400_000_000), fc.nat(9000), fc.array(line, { minLength: 1, maxLength: 3 }))
    .map(([startMs, ms, lines]) => ({ startMs, endMs: startMs + ms, parts: [lines.join('\n')] }));
  fc.assert(
    fc.property(fc.array(cue), (cues) => {
      cues.sort((a, b) => a.startMs - b.startMs);
      expect(parseCues(write(cues))).toEqual({ cues, faults: [] });
    }),
    { seed: 1 },
  );
});

it('reads any character reference, and no control character', () => {
  const { cues } = parseCues(
    'WEBVTT\n\n00:01.000 --> 00:02.000\ncaf&eacute;&#13;&hellip; &copy 1&2;',
  );
  expect(cues[0].parts).toEqual(['café … &copy 1&2;']);
});
