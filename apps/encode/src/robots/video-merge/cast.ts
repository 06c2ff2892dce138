import { splitRole } from '@millrace/assembly';
import type { InputFile } from '@millrace/worker';
import { isAnimation } from '../../montage/clip.ts';

type Candidate = Pick<InputFile, 'id' | 'type' | 'role' | 'meta'>;

export interface Cast<File> {
  /** The pictures that the audio, the duration and the loops are about. */
  main: File[];
  preRoll: File[];
  postRoll: File[];
  audio: File[];
  /** Files that fit none of the roles in which they came. */
  unused: File[];
}

type Part = Exclude<keyof Cast<unknown>, 'unused'>;

/**
 * A step that is listed in several roles brings each of its files in all of them. A file then plays
 * the role that is meant for its type, and another only if it came in no such role.
 */
export function castOf<File extends Candidate>(files: readonly File[]): Cast<File> {
  const cast: Cast<File> = { main: [], preRoll: [], postRoll: [], audio: [], unused: [] };
  const settled = new Set(files.filter((file) => ownPartOf(file)).map(({ id }) => id));
  const parts = files.map(
    (file) => ownPartOf(file) ?? (settled.has(file.id) ? null : otherPartOf(file)),
  );
  const used = new Set(files.filter((_, index) => parts[index]).map(({ id }) => id));
  for (const [index, file] of files.entries()) {
    const part = parts[index] ?? (used.has(file.id) ? null : 'unused');
    if (part) cast[part].push(file);
    used.add(file.id);
  }
  return cast;
}

/** Whether it is shown as one picture. An animation moves, unless it is meant as an image. */
export function isStill(file: Candidate): boolean {
  return file.type === 'image' && (!isAnimation(file) || ['image', ''].includes(kindOf(file)));
}

function kindOf({ role }: Candidate): string {
  return splitRole(role ?? '').kind;
}

function ownPartOf(file: Candidate): Part | null {
  const { type } = file;
  const isPicture = type === 'video' || type === 'image';
  switch (kindOf(file)) {
    case 'pre_roll':
      return isPicture ? 'preRoll' : null;
    case 'post_roll':
      return isPicture ? 'postRoll' : null;
    case 'audio':
      return type === 'audio' ? 'audio' : null;
    case 'image':
    case 'video':
      return type === kindOf(file) ? 'main' : null;
    case 'watermark':
      return null;
    default:
      return isPicture ? 'main' : type === 'audio' ? 'audio' : null;
  }
}

/** A video can lend its sound, and an image can stand for a video. `force_accept` admits the rest. */
function otherPartOf(file: Candidate): Part | null {
  const { type } = file;
  if (kindOf(file) === 'audio') return type === 'image' ? null : 'audio';
  return kindOf(file) === 'video' && type !== 'audio' ? 'main' : null;
}
