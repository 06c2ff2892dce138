export type { CuePart, CueTag } from './cue-markup.ts';
export { readCues, type Cue } from './cues.ts';
export { isPlainText, isUtf8, readHead, readText, readWholeText } from './encoding.ts';
export { writeSrt, writeVtt } from './write-cues.ts';
