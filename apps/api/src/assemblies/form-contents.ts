import { AssemblyError, type JsonObject } from '@millrace/assembly';
import type { FormFields } from '../http/form-reader.ts';

const TUS_COUNT = 'tus_num_expected_upload_files';
const TOTAL_COUNT = 'num_expected_upload_files';
const RESERVED_FIELDS = ['params', 'signature', TUS_COUNT, TOTAL_COUNT];

/** A field that comes more than once, as from a group of checkboxes, is an array. */
export function userFields(fields: FormFields): JsonObject {
  return Object.fromEntries(
    [...fields]
      .filter(([name]) => !RESERVED_FIELDS.includes(name))
      .map(([name, values]) => [name, values.length === 1 ? values[0] : values]),
  );
}

/** How many files are to follow the request. The newer field also counts those in its body. */
export function announcedUploads(fields: FormFields, filesInBody: number): number {
  const countIn = (name: string): number => {
    const [text = '0'] = fields.get(name) ?? [];
    if (/^\d{1,9}$/.test(text)) return Number(text);
    const message = `${name}: expected a whole number, got ${JSON.stringify(text.slice(0, 40))}.`;
    throw new AssemblyError('ASSEMBLY_INVALID_NUM_EXPECTED_UPLOAD_FILES_PARAM', message);
  };
  return Math.max(countIn(TUS_COUNT), countIn(TOTAL_COUNT) - filesInBody);
}
