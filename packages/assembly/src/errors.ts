/**
 * Every error code that we send, with its HTTP status when it refuses a request. The official
 * clients validate codes against a closed list, so detail goes in the message, never in a new code.
 */
export const HTTP_STATUS_OF = {
  ASSEMBLY_CRASHED: 500,
  ASSEMBLY_EMPTY_STEPS: 400,
  ASSEMBLY_EXPIRED: 400,
  ASSEMBLY_INFINITE: 400,
  ASSEMBLY_INVALID_STEPS: 400,
  ASSEMBLY_NOT_FOUND: 404,
  ASSEMBLY_NO_STEPS: 400,
  ASSEMBLY_STEP_INVALID: 400,
  ASSEMBLY_STEP_INVALID_ROBOT: 400,
  ASSEMBLY_STEP_INVALID_USE: 400,
  ASSEMBLY_STEP_NO_ROBOT: 400,
  ASSEMBLY_STEP_UNKNOWN_ROBOT: 400,
  ASSEMBLY_STEP_UNKNOWN_USE: 400,
  AUTH_EXPIRED: 400,
  CANNOT_ACCEPT_NEW_ASSEMBLIES: 503,
  DO_NOT_REUSE_ASSEMBLY_IDS: 400,
  DOCUMENT_CONVERT_UNSUPPORTED_CONVERSION: 400,
  FILE_FILTER_DECLINED_FILE: 400,
  FILE_FILTER_INVALID_OPERATOR: 400,
  FILE_FILTER_VALIDATION: 400,
  FILE_PREVIEW_VALIDATION: 400,
  FILE_VERIFY_INVALID_FILE: 400,
  GET_ACCOUNT_UNKNOWN_AUTH_KEY: 400,
  IMAGE_RESIZE_ERROR: 400,
  IMAGE_RESIZE_VALIDATION: 400,
  IMPORT_FILE_ERROR: 400,
  INTERNAL_COMMAND_ERROR: 500,
  INTERNAL_COMMAND_TIMEOUT: 500,
  INVALID_AUTH_EXPIRES_PARAMETER: 400,
  INVALID_FILE_META_DATA: 400,
  INVALID_FORM_DATA: 400,
  INVALID_INPUT_ERROR: 400,
  INVALID_PARAMS_FIELD: 400,
  INVALID_SIGNATURE: 400,
  INVALID_STEP_NAME: 400,
  INVALID_UPLOAD_HANDLE_STEP_NAME: 400,
  MAX_SIZE_EXCEEDED: 400,
  NO_AUTH_EXPIRES_PARAMETER: 400,
  NO_AUTH_KEY_PARAMETER: 400,
  NO_AUTH_PARAMETER: 400,
  NO_OBJECT_PARAMS_FIELD: 400,
  NO_PARAMS_FIELD: 400,
  REQUEST_PREMATURE_CLOSED: 400,
  ROBOT_VALIDATION_BASE_ERROR: 400,
  SERVER_404: 404,
  SERVER_500: 500,
  TEMPLATE_NOT_FOUND: 404,
  WORKER_JOB_ERROR: 500,
} as const;

export type ErrorCode = keyof typeof HTTP_STATUS_OF;

export interface ErrorDetails {
  /** More on the cause, for anyone who may read the assembly. */
  reason?: string;
  /** What may quote private instructions. Only authenticated callers see it. */
  detail?: string;
}

/** A fault of the input or the instructions. Trying again can't help, so nothing retries it. */
export class AssemblyError extends Error {
  override readonly name = 'AssemblyError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  const hasMessage = typeof error === 'object' && error !== null && 'message' in error;
  return String(hasMessage ? error.message : error);
}
