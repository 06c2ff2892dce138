import type { JsonObject, StepNode } from '@millrace/assembly';
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import { ApiError } from '../api/http.ts';
import type { Lint, LintProblem } from '../api/replies.ts';
import { call } from '../api/session.ts';
import { useSettled } from '../ui/hooks.ts';

/** What is known of a text of instructions. */
export interface Verdict extends Lint {
  text: string;
  /** Null if the text is no JSON object. */
  instructions: JsonObject | null;
}

export function parseInstructions(text: string): JsonObject {
  const value: unknown = JSON.parse(text);
  if (typeof value === 'object' && value && !Array.isArray(value)) return value as JsonObject;
  throw new SyntaxError('Instructions are an object with "steps"');
}

async function judge(text: string): Promise<Verdict> {
  let instructions: JsonObject | null = null;
  try {
    instructions = parseInstructions(text);
    return {
      text,
      instructions,
      ...(await call<Lint>('POST', '/instructions/lint', { instructions })),
    };
  } catch (error) {
    const isRefusal = error instanceof ApiError && [400, 404].includes(error.status);
    if (!isRefusal && !(error instanceof SyntaxError)) throw error;
    const problems = [{ code: 'INVALID_PARAMS_FIELD', path: [], message: error.message }];
    return { text, instructions, problems, steps: [], needs_signature: false };
  }
}

/** Lints a text as it is typed. The verdict may be on an earlier text. */
export function useVerdict(text: string): UseQueryResult<Verdict> {
  const settled = useSettled(text);
  return useQuery({
    queryKey: ['lint', settled],
    queryFn: () => judge(settled),
    placeholderData: keepPreviousData,
    gcTime: 10_000,
  });
}

/** The steps of the last text that could be read, so that the page holds still during an edit. */
export function useLastSteps(verdict: Verdict | undefined): StepNode[] | undefined {
  const [last, setLast] = useState<StepNode[]>();
  if (verdict?.instructions && verdict.steps !== last) setLast(verdict.steps);
  return last;
}

export function describeProblem({ message, suggestion }: LintProblem): string {
  const sentence = `${message.charAt(0).toUpperCase()}${message.slice(1).replace(/\.$/, '')}.`;
  return suggestion ? `${sentence} ${suggestion}` : sentence;
}
