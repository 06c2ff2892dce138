import type { StepNode } from '@millrace/assembly';

/** Whether they answer requests to the CDN route. */
export function servesFiles(steps: readonly StepNode[] = []): boolean {
  return steps.some(({ robot }) => robot === '/file/serve');
}

export function takesUploads(steps: readonly StepNode[] = []): boolean {
  const imports = steps.some(({ name, use }) => use.length === 0 && name !== ':original');
  return !imports || steps.some(({ use }) => use.includes(':original'));
}
