import { splitClientPath } from '../file-names.ts';
import type { Meta } from '../file.ts';
import { TUS_PATH } from '../urls.ts';
import type { History, TusUpload } from './history.ts';
import type { AssemblyStatus } from './status.ts';

/** What a client says of a resumable upload. All that the protocol doesn't name is `user_meta`. */
export function readTusMetadata(metadata: TusUpload['metadata']): {
  path: string;
  field: string;
  userMeta: Meta;
} {
  const reserved = ['assembly_url', 'fieldname', 'filename'];
  const extra = Object.entries(metadata).filter(([key]) => !reserved.includes(key));
  return {
    path: metadata.filename ?? metadata.name ?? '',
    field: metadata.fieldname ?? 'file',
    userMeta: Object.fromEntries(extra.map(([key, value]) => [key, value ?? ''])),
  };
}

type TusKey = `${'expected_' | 'started_' | 'finished_' | ''}tus_uploads`;

export function listTusUploads(
  { tusUploads, started }: History,
  publicUrl: string,
): Pick<AssemblyStatus, TusKey> {
  const listed = [...tusUploads.values()].map(({ tusId, metadata, size, offset, isFinished }) => {
    const { path, field, userMeta } = readTusMetadata(metadata);
    return {
      filename: splitClientPath(path).name,
      fieldname: field,
      user_meta: userMeta,
      size: size ?? 0,
      offset,
      finished: isFinished,
      upload_url: `${publicUrl}${TUS_PATH}/${tusId}`,
    };
  });
  return {
    expected_tus_uploads: started?.expectedTusUploads ?? 0,
    started_tus_uploads: listed.length,
    finished_tus_uploads: listed.filter(({ finished }) => finished).length,
    tus_uploads: listed,
  };
}
