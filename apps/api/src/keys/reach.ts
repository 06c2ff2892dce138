import { AssemblyError } from '@millrace/assembly';
import type { Caller } from '../auth/management.ts';

export function mayManage({ key }: Caller, workspace: string): boolean {
  return key.isAdmin || key.workspace === workspace;
}

/** The refusal is the same whether the workspace exists or not. */
export function requireReach(caller: Caller, workspace: string): void {
  if (mayManage(caller, workspace)) return;
  const message = "Only the key of the server's settings may manage another workspace.";
  throw new AssemblyError('ADMIN_PERMISSIONS_REQUIRED', message);
}
