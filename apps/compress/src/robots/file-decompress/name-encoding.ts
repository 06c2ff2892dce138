import { isUtf8 } from 'node:buffer';
import chardet from 'chardet';
import iconv from 'iconv-lite';

/** What the zip format prescribes for a name that isn't marked as UTF-8. */
const FALLBACK = 'cp437';
const WESTERN = ['cp437', 'windows-1252', 'cp850'];
/** The share of a text's characters beyond ASCII that must be everyday ones. */
const MIN_PLAUSIBILITY = 0.7;
const CYRILLIC_BESIDE_LATIN = /(?<=[a-z])\p{sc=Cyrillic}|\p{sc=Cyrillic}(?=[a-z])/giu;

/**
 * Encodings, by chardet's names, with the bytes of their everyday characters: punctuation, kana,
 * Hangul, the first level of ideographs, Russian letters. Of equals, the first wins.
 */
const EVERYDAY_BYTES: Readonly<Record<string, RegExp>> = {
  Shift_JIS: /^[\x81-\x83\x88-\x98].$/s,
  'EUC-KR': /^[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]$/,
  GB18030: /^[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]$/,
  Big5: /^[\xa1-\xc6].$/s,
  cp866: /^[\x80-\xaf\xe0-\xf1]$/,
  'windows-1251': /^[\xa8\xb8\xc0-\xff]$/,
};

/**
 * Finds the encoding that an archiver took from its system's language. chardet is made for longer
 * text than a few names, so it only chooses among encodings that read equally well.
 */
export function nameDecoder(names: readonly Uint8Array[]): (name: Uint8Array) => string {
  const legacy = names.filter((name) => !isUtf8(name)).slice(0, 200);
  const sample = Buffer.concat(
    legacy.flatMap((name) => [name.subarray(0, 512), Buffer.from('\n')]),
  );
  const encoding = legacy.length > 0 ? likeliestEncodingOf(sample) : FALLBACK;
  return (name) => iconv.decode(Buffer.from(name), isUtf8(name) ? 'utf8' : encoding);
}

function likeliestEncodingOf(sample: Buffer): string {
  const western = WESTERN.find((encoding) => readsAsWestern(iconv.decode(sample, encoding)));
  if (western) return western;
  const guesses = chardet.analyse(sample);
  const [best] = Object.entries(EVERYDAY_BYTES)
    .map(([encoding, everyday]) => ({
      encoding,
      plausibility: plausibilityOf(sample, encoding, everyday),
      confidence: guesses.find(({ name }) => name === encoding)?.confidence ?? 0,
    }))
    .filter(({ plausibility }) => plausibility >= MIN_PLAUSIBILITY)
    .sort((a, b) => b.plausibility - a.plausibility || b.confidence - a.confidence);
  return best?.encoding ?? FALLBACK;
}

/** Accented letters among plain ones, as opposed to a row of them or to symbols. */
function readsAsWestern(text: string): boolean {
  const words = text.split(/[^A-Za-z\P{ASCII}]+/u).filter((word) => /\P{ASCII}/u.test(word));
  const letters = words.join('');
  const accented = letters.replace(/\p{ASCII}/gu, '');
  return /^[À-ÖØ-öø-ž]+$/.test(accented) && accented.length * 2 < letters.length;
}

function plausibilityOf(sample: Buffer, encoding: string, everyday: RegExp): number {
  const text = iconv.decode(sample, encoding);
  const characters: string[] = text.match(/\P{ASCII}/gu) ?? [];
  if (characters.includes('\ufffd')) return 0;
  const isEveryday = (character: string): boolean =>
    everyday.test(iconv.encode(character, encoding).toString('latin1'));
  const strays = text.match(CYRILLIC_BESIDE_LATIN)?.length ?? 0;
  return (characters.filter(isEveryday).length - strays) / characters.length;
}
