import type { Meta } from '@millrace/assembly';
import type { ProbeTarget } from '../av/ffprobe.ts';

export function isDocument(_mime: string): boolean {
  return false;
}

export function readDocumentMeta(_target: ProbeTarget, _mime: string): Promise<Meta> {
  return Promise.resolve({});
}
