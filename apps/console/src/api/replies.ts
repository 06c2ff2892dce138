import type { JsonObject, StepNode } from '@millrace/assembly';

// The parts of the API's replies that the console reads. `/openapi.json` has them in full.

export interface Listing<Item> {
  items: Item[];
  count: number;
}

export interface Template {
  id: string;
  name: string;
  content: JsonObject;
  require_signature_auth: 0 | 1;
  modified: string;
  last_used: string | null;
}

export interface Credential {
  id: string;
  name: string;
  type: string;
  content: JsonObject;
  modified: string;
}

export interface AuthKey {
  key: string;
  secret?: string;
  description: string;
  signature_algo: string;
  is_admin: boolean;
  created: string;
}

export interface Workspace {
  name: string;
  require_signature_auth: 0 | 1;
}

export interface LintProblem {
  /** Null for a warning. */
  code: string | null;
  path: (string | number)[];
  message: string;
  suggestion?: string;
}

export interface Lint {
  problems: LintProblem[];
  steps: StepNode[];
  needs_signature: boolean;
}

export type Queues = Record<string, { wait: number; depth?: number }>;

export interface Usage {
  assemblies: number;
  failed_assemblies: number;
  input_files: number;
  jobs: number;
  bytes_usage: number;
}
