import { MediaError, type MediaFile } from '../media-file.ts';
import { parseMarkup, type CuePart } from './cue-markup.ts';
import { readWholeText } from './read-text.ts';

export interface Cue {
  startMs: number;
  endMs: number;
  parts: CuePart[];
}

interface Block {
  /** The number of its timing line, from 1. */
  line: number;
  timing: string;
  /** All that stands between that line and the next of its kind. */
  body: string[];
}

const TIME = String.raw`(?:(\d{1,3}):)?([0-5]?\d):([0-5]?\d)(?:[.,:] ?(\d{1,6}))?`;
/** Word processors turn `-->` into a dash and a bracket, or into an arrow. */
const ARROW = String.raw`(?:[-‐–—]{1,3} ?>|[→⟶\uf0e0])`;
const TIMING = new RegExp(String.raw`^${TIME}\s*${ARROW}\s*${TIME}(?:\s|$)`);
/** Meant as a timing line, whether or not it can be read. */
const TIMING_ATTEMPT = new RegExp(String.raw`^-?\d{1,4}[:.,]\d[\w:.,\s]{3,24}${ARROW}`);
const LINE_END = /\r{0,2}\n|[\r\u2028]/;
const NUMBER = /^\d+\.?$/;

/** The cues of a SubRip or WebVTT file in any usual encoding, in the order of their starts. */
export async function readCues(file: MediaFile, warn: (message: string) => void): Promise<Cue[]> {
  const { text, guessedEncoding } = await readWholeText(file);
  const { cues, faults } = parseCues(text);
  const [fault] = faults;
  if (cues.length === 0) throw new MediaError(fault ?? 'it has no SRT or WebVTT subtitles');
  const name = JSON.stringify(file.name);
  if (guessedEncoding) {
    warn(
      `${name} is not in Unicode, and was read as ${guessedEncoding}. If its letters are wrong, save it as UTF-8.`,
    );
  }
  const stray = text.indexOf('\uFFFD');
  if (stray >= 0) {
    const line = text.slice(0, stray).split(LINE_END).length;
    warn(`Line ${line} of ${name} has a letter that can't be read. Retype it, and save as UTF-8.`);
  }
  if (fault) warn(`${faults.length} of the subtitles in ${name} had to be left out: ${fault}.`);
  return cues;
}

/** It goes by timing lines, since the numbers and blank lines of a typed file can't be relied on. */
export function parseCues(text: string): { cues: Cue[]; faults: string[] } {
  const lines = text.split(LINE_END).map((line) => line.replace(/\p{Cc}/gu, ' ').trim());
  const format = lines.find(Boolean)?.startsWith('WEBVTT') ? 'vtt' : 'srt';
  const blocks = blocksOf(lines);
  const isNumbered = lines.slice(0, blocks[0]?.line).some((line) => NUMBER.test(line));
  const cues: Cue[] = [];
  const faults: string[] = [];
  for (const [index, { line, timing, body }] of blocks.entries()) {
    const times = timesOf(timing);
    if (!times || times.endMs < times.startMs) {
      const cause = times
        ? 'ends before it starts'
        : 'is no timing such as 00:01:02,500 --> 00:01:04,000';
      faults.push(`line ${line}, ${JSON.stringify(timing.slice(0, 80))}, ${cause}`);
      continue;
    }
    const own = isNumbered && index < blocks.length - 1 ? withoutNextNumber(body) : body;
    const spoken = format === 'vtt' ? firstParagraph(own) : own.filter(Boolean);
    if (spoken.length > 0) cues.push({ ...times, parts: parseMarkup(spoken.join('\n'), format) });
  }
  return { cues: cues.sort((a, b) => a.startMs - b.startMs), faults };
}

function blocksOf(lines: readonly string[]): Block[] {
  const blocks: Block[] = [];
  for (const [index, text] of lines.entries()) {
    if (TIMING_ATTEMPT.test(text)) blocks.push({ line: index + 1, timing: text, body: [] });
    else blocks.at(-1)?.body.push(text);
  }
  return blocks;
}

function timesOf(timing: string): Pick<Cue, 'startMs' | 'endMs'> | null {
  const fields = TIMING.exec(timing)?.slice(1);
  return fields ? { startMs: msOf(fields.slice(0, 4)), endMs: msOf(fields.slice(4)) } : null;
}

function msOf([hours = '0', minutes, seconds, fraction = '0']: (string | undefined)[]): number {
  const whole = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  return whole * 1000 + Math.round(Number(`0.${fraction}`) * 1000);
}

function withoutNextNumber(body: readonly string[]): readonly string[] {
  const last = body.findLastIndex(Boolean);
  return NUMBER.test(body[last] ?? '') ? body.slice(0, last) : body;
}

/** What follows in WebVTT is a note, a style or the name of the next cue. */
function firstParagraph(body: readonly string[]): readonly string[] {
  const end = body.indexOf('');
  return end < 0 ? body : body.slice(0, end);
}
