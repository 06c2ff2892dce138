import { MediaError } from '@millrace/media';
import type { InputFile } from '@millrace/worker';
import { readWholeText } from './whole-text.ts';

interface Cue {
  /** As `hh:mm:ss.mmm`. */
  times: string[];
  text: string;
}

const TIME = String.raw`((?:\d{1,3}:)?\d\d:\d\d[.,]\d{3})`;
const TIMING = new RegExp(String.raw`^${TIME} +--> +${TIME}`);

/** From SubRip to WebVTT or back. Times and text carry over; positions, styles and notes don't. */
export async function convertSubtitles(file: InputFile, format: 'srt' | 'vtt'): Promise<Buffer> {
  const cues = cuesOf(await readWholeText(file));
  if (cues.length === 0) throw new MediaError('it has no subtitles');
  return Buffer.from(
    format === 'vtt' ? `WEBVTT\n\n${cues.map(asVtt).join('\n')}` : cues.map(asSrt).join('\n'),
  );
}

function cuesOf(source: string): Cue[] {
  const blocks = source.replace(/\r\n?/g, '\n').split(/\n[ \t]*\n/);
  return blocks.flatMap((block) => {
    const lines = block.trim().split('\n');
    const at = lines.findIndex((line) => TIMING.test(line));
    const times = TIMING.exec(lines[at] ?? '')?.slice(1);
    return times ? [{ times: times.map(fullTime), text: lines.slice(at + 1).join('\n') }] : [];
  });
}

function fullTime(time: string): string {
  return time.replace(',', '.').padStart(12, '00:');
}

/** The two formats share the tags for bold, italics and underlining. */
function asVtt({ times, text }: Cue): string {
  const escaped = text
    .replace(/<\/?font\b[^<>]*>/gi, '')
    .replaceAll('&', '&amp;')
    .replace(/<(?!\/?[biu]>)/g, '&lt;')
    .replaceAll('-->', '--&gt;');
  return `${times.join(' --> ')}\n${escaped}\n`;
}

function asSrt({ times, text }: Cue, index: number): string {
  const plain = text
    .replace(/<(?!\/?[biu]>)[^<>]*>/g, '')
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&nbsp;', '\u00a0')
    .replaceAll('&amp;', '&');
  return `${index + 1}\n${times.join(' --> ').replaceAll('.', ',')}\n${plain}\n`;
}
