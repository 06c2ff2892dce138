export { isUtf8 } from './charset.ts';
export type { CuePart, CueTag } from './cue-markup.ts';
export { readCues, type Cue } from './cues.ts';
export { isPlainText, readHead, readText, readWholeText } from './read-text.ts';
export { shortened } from './shortened.ts';
export { writeSrt, writeVtt } from './write-cues.ts';
