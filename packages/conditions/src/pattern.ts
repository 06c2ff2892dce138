import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import type * as Re2js from 're2js';
import { createDeadline, DEADLINE_MS } from './deadline.ts';

/** A regular expression that RE2 can't compile, or that is too costly to run. */
export class PatternError extends Error {
  override readonly name = 'PatternError';
}

interface Pattern {
  /** Which engine compiled it. */
  engine: 're2' | 're2js';
  test(text: string): boolean;
}

type Compile = (source: string) => Pattern;

// RE2 takes linear time, but on the event loop, and the pattern's size is a factor of it.
const MAX_SOURCE_LENGTH = 4096;
const MAX_INSTRUCTIONS = 20_000;
/** Characters times instructions below which a match is too quick to be worth a timer. */
const UNTIMED_STEPS = 100_000;
/** The same for the native engine, which no timer can stop. It does these in a fraction of the deadline. */
const NATIVE_STEPS = 5_000_000;
/** RE2's limit on counted repeats, however they are nested. */
const MAX_REPEATS = 1000;

// `require` keeps loading lazy and yet synchronous, which a schema's check has to be.
const load = createRequire(import.meta.url);
const patterns = new LRUCache<string, Pattern>({ max: 128 });
let native: Compile | null | undefined;
let portable: Compile | undefined;

/** A case-insensitive RE2 pattern that may match anywhere in a text. */
export function patternOf(source: string): Pattern {
  let pattern = patterns.get(source);
  if (!pattern) {
    pattern = compilePattern(source);
    patterns.set(source, pattern);
  }
  return pattern;
}

function compilePattern(source: string): Pattern {
  if (source.length > MAX_SOURCE_LENGTH) {
    throw new PatternError(`it is longer than ${MAX_SOURCE_LENGTH} characters`);
  }
  if (native === undefined) native = loadNative();
  // The native binding rewrites a pattern as if it were JavaScript's, which spoils `\Q...\E`.
  const preferred = source.includes('\\Q') ? null : native;
  return compileWith(preferred ?? (portable ??= loadPortable()), source);
}

function compileWith(compile: Compile, source: string): Pattern {
  try {
    return compile(source);
  } catch (error) {
    throw new PatternError((error as Error).message.replace('error parsing regexp: ', ''));
  }
}

function loadNative(): Compile | null {
  try {
    const RE2 = load('re2') as new (source: string, flags: string) => RegExp;
    return (source) => {
      const pattern = new RE2(source, 'iu');
      const mostInstructions = source.length * (/\{\d/.test(source) ? MAX_REPEATS : 1);
      let timed: Pattern | undefined;
      return {
        engine: 're2',
        test(text) {
          if (text.length * mostInstructions <= NATIVE_STEPS) return pattern.test(text);
          timed ??= compileWith((portable ??= loadPortable()), source);
          return timed.test(text);
        },
      };
    };
  } catch {
    // It is optional, and may also have been built for another version of Node.
    return null;
  }
}

function loadPortable(): Compile {
  const { RE2JS } = load('re2js') as typeof Re2js;
  const withDeadline = createDeadline();
  return (source) => {
    // Like the native binding, read JavaScript's `\uXXXX` too. The translation spoils `\Q...\E`.
    const translated = source.includes('\\Q') ? source : RE2JS.translateRegExp(source);
    const compile = (): Re2js.RE2JS => RE2JS.compile(translated, RE2JS.CASE_INSENSITIVE);
    let pattern = withDeadline(compile) ?? tooSlow();
    const instructions = pattern.programSize();
    if (instructions > MAX_INSTRUCTIONS) {
      throw new PatternError(`it compiles to more than ${MAX_INSTRUCTIONS} instructions`);
    }
    return {
      engine: 're2js',
      test(text) {
        if (text.length * instructions <= UNTIMED_STEPS) return pattern.test(text);
        // Stopped halfway, its automaton can't be trusted.
        const matches = withDeadline((isRepeat) =>
          (isRepeat ? (pattern = compile()) : pattern).test(text),
        );
        if (matches === null) patterns.delete(source);
        return matches ?? tooSlow();
      },
    };
  };
}

function tooSlow(): never {
  throw new PatternError(`it takes longer than ${DEADLINE_MS} ms`);
}
