import type { AssemblyStatus } from '@millrace/assembly';
import { useEffect, useState, type ReactNode } from 'react';
import { API_URL } from '../api/address.ts';
import { count, formatBytes, formatNumber } from '../format.ts';
import { Meter } from '../ui/layout.tsx';

interface ProgressProps {
  status: AssemblyStatus;
  /** Whoever sends the uploads knows their total sooner than the server. */
  uploadBytes?: number;
}

/** For a running assembly. */
export function Progress({ status, uploadBytes }: ProgressProps): ReactNode {
  const executed = useExecutionShare(status.assembly_id);
  const isUploading = status.ok === 'ASSEMBLY_UPLOADING';
  const [share, text] = isUploading
    ? uploadOf(status, uploadBytes)
    : [executed, `${Math.round(executed * 100)}%`];
  return (
    <div className="progress">
      <Meter label={isUploading ? 'Upload' : 'Steps'} share={share} />
      <small>{text}</small>
    </div>
  );
}

function uploadOf(status: AssemblyStatus, knownBytes?: number): [share: number, text: string] {
  const toCome = status.expected_tus_uploads - status.finished_tus_uploads;
  if (knownBytes === undefined && status.started_tus_uploads < status.expected_tus_uploads) {
    const [done, all] = [status.num_input_files, status.num_input_files + toCome];
    return [done / all, `${formatNumber(done)} of ${count(all, 'file')}`];
  }
  const total = knownBytes ?? status.bytes_expected;
  const received = Math.min(total, status.bytes_received);
  return [received / total, `${formatBytes(received)} of ${formatBytes(total)}`];
}

/** How far a running assembly's steps have come, from 0 to 1. Only its live updates tell that. */
function useExecutionShare(id: string): number {
  const [share, setShare] = useState(0);
  useEffect(() => {
    const updates = new EventSource(`${API_URL}/updates?assembly=${id}`);
    updates.addEventListener('assembly_execution_progress', ({ data }: MessageEvent<string>) => {
      setShare((JSON.parse(data) as { progress_combined: number }).progress_combined / 100);
    });
    return () => updates.close();
  }, [id]);
  return share;
}
