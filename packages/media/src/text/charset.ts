import { encodingOf } from '@millrace/assembly';
import type { Encoding } from 'iconv-lite';

/** Below this, chardet's answer for a short text is a guess, and the commonest encoding is better. */
const MIN_CONFIDENCE = 20;
const SAMPLE_BYTES = 16 * 1024;

/** From the start of a text, which may end in the middle of a character. */
export async function charsetOfHead(head: Buffer): Promise<Encoding> {
  const unicode = encodingOf(head);
  return unicode !== 'utf-8' || isUtf8(head) ? unicode : guessCodePage(head);
}

/** `isGuess` unless it is Unicode, since no file states its code page. */
export async function charsetOfWhole(
  bytes: Buffer,
): Promise<{ charset: Encoding; isGuess: boolean }> {
  const unicode = encodingOf(bytes);
  if (unicode !== 'utf-8' || isMostlyUtf8(bytes)) return { charset: unicode, isGuess: false };
  return { charset: await guessCodePage(linesBeyondAscii(bytes)), isGuess: true };
}

/** A stray byte from another editor spoils one letter, where a code page would spoil them all. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString().replace(/\p{ASCII}+/gu, '');
  const valid = beyondAscii.replaceAll('\uFFFD', '').length;
  return valid >= 2 * (beyondAscii.length - valid);
}

/** Only they tell code pages apart, and the first of them may come late. */
function linesBeyondAscii(bytes: Buffer): Buffer {
  const lines = bytes.toString('latin1').split(/[\r\n]+/);
  const telling = lines.filter((line) => /[\x80-\xff]/.test(line));
  return Buffer.from(telling.join('\n'), 'latin1').subarray(0, SAMPLE_BYTES);
}

async function guessCodePage(sample: Buffer): Promise<Encoding> {
  const [{ analyse }, { default: iconv }] = await Promise.all([
    import('chardet'),
    import('iconv-lite'),
  ]);
  for (const { name, confidence } of analyse(sample)) {
    // Windows' Latin 1 is ISO's with the typographic marks added.
    if (confidence < MIN_CONFIDENCE || name === 'ISO-8859-1') break;
    if (iconv.encodingExists(name)) return name;
  }
  return 'windows-1252';
}

/** The bytes may end in the middle of a character. */
export function isUtf8(bytes: Buffer): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}
