import type { CuePart, CueTag } from './cue-markup.ts';
import type { Cue } from './cues.ts';

export function writeSrt(cues: readonly Cue[]): string {
  const blocks = cues.map((cue, index) => {
    const text = cue.parts.map((part) => (typeof part === 'string' ? part : tagOf(part)));
    return `${index + 1}\n${blockOf(cue, ',', text)}`;
  });
  return blocks.join('\n');
}

export function writeVtt(cues: readonly Cue[]): string {
  const blocks = cues.map((cue) => blockOf(cue, '.', cue.parts.map(asVtt)));
  return ['WEBVTT\n', ...blocks].join('\n');
}

/** The two formats share the tags for bold, italics and underlining. */
function asVtt(part: CuePart): string {
  if (typeof part !== 'string') return part.name === 'font' ? '' : tagOf(part);
  return part.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('-->', '--&gt;');
}

function tagOf({ name, isClosing, color }: CueTag): string {
  return `<${isClosing ? '/' : ''}${name}${color ? ` color="${color}"` : ''}>`;
}

/** An empty line would end the cue. */
function blockOf({ startMs, endMs }: Cue, decimalMark: string, text: readonly string[]): string {
  const timing = [startMs, endMs].map((ms) => timeOf(ms, decimalMark)).join(' --> ');
  return `${timing}\n${text.join('')}\n`.replace(/\n+/g, '\n');
}

function timeOf(ms: number, decimalMark: string): string {
  const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
  return `${hours}:${new Date(ms).toISOString().slice(14, 23).replace('.', decimalMark)}`;
}
