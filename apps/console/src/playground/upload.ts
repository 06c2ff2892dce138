import type { AssemblyStatus, JsonObject } from '@millrace/assembly';
import { API_URL, ownUrl } from '../api/address.ts';
import { call } from '../api/session.ts';

/** A browser opens six connections to a host, and the page needs some for the status and pictures. */
const PARALLEL_UPLOADS = 3;
/** Up to here, one request for a file is worth more than being able to resume it. */
const SMALL_BYTES = 1_000_000;

export async function createAssembly(instructions: JsonObject, fileCount: number): Promise<string> {
  const fields = { num_expected_upload_files: String(fileCount) };
  const reply = await call<AssemblyStatus>(
    'POST',
    '/assemblies?redirect=false',
    instructions,
    fields,
  );
  return reply.assembly_id;
}

/** Sends the announced files by tus. If one can't be sent, the assembly is canceled. */
export async function uploadAll(assemblyId: string, files: readonly File[]): Promise<void> {
  const waiting = [...files];
  const work = async (): Promise<void> => {
    for (let file = waiting.shift(); file; file = waiting.shift()) await upload(assemblyId, file);
  };
  try {
    await Promise.all(Array.from({ length: PARALLEL_UPLOADS }, work));
  } catch (error) {
    waiting.length = 0;
    const path = `/assemblies/${assemblyId}`;
    // One that has ended refuses uploads, and its status says why.
    if ((await call<AssemblyStatus>('GET', path)).ok !== 'ASSEMBLY_UPLOADING') return;
    await call('DELETE', path);
    throw error;
  }
}

async function upload(assemblyId: string, file: File): Promise<void> {
  const { Upload } = await import('tus-js-client');
  await new Promise((resolve, reject) => {
    const transfer = new Upload(file, {
      endpoint: `${API_URL}/resumable/files/`,
      metadata: {
        assembly_url: `${API_URL}/assemblies/${assemblyId}`,
        filename: file.name,
        fieldname: 'file',
      },
      uploadDataDuringCreation: file.size <= SMALL_BYTES,
      storeFingerprintForResuming: false,
      onUploadUrlAvailable: () => {
        transfer.url &&= ownUrl(transfer.url, 3);
      },
      onSuccess: resolve,
      onError: (cause) =>
        reject(
          new Error(
            `“${file.name}” could not be uploaded. If it is a folder, drop the files in it.`,
            { cause },
          ),
        ),
    });
    transfer.start();
  });
}
