import { childrenOf, hasVariables } from './inspect.ts';
import { follow, isPlain, type Scope } from './lookup.ts';
import { runScript } from './sandbox/pool.ts';
import type { ScriptLimits } from './sandbox/protocol.ts';
import { ScriptError } from './script-error.ts';
import { parseTemplate, programOf, type Placeholder } from './template.ts';

type Path = readonly (string | number)[];

export interface InterpolateOptions {
  limits: ScriptLimits;
  /** Stops the script that is running, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** True leaves the value at that path, and all that it holds, as it is. */
  isLiteral?: (path: Path) => boolean;
}

/**
 * Replaces each `${...}` in the strings of a JSON value, which is left unchanged. Rejects with a
 * `ScriptError` where a `${...}` is at fault.
 */
export function interpolate(
  value: unknown,
  scope: Scope,
  options: InterpolateOptions,
): Promise<unknown> {
  return new Interpolation(scope, options).visit(value, []);
}

/** Works through a value in order, so that one caller never holds more than one sandbox thread. */
class Interpolation {
  private textLength = 0;

  constructor(
    private readonly scope: Scope,
    private readonly options: InterpolateOptions,
  ) {}

  async visit(value: unknown, path: Path): Promise<unknown> {
    if (!hasVariables(value) || this.options.isLiteral?.(path)) return value;
    if (typeof value === 'string') {
      return this.render(value).catch((error: unknown) => {
        throw error instanceof ScriptError
          ? new ScriptError(error.kind, error.message, [...path])
          : error;
      });
    }

    const entries: [string | number, unknown][] = [];
    for (const [key, child] of childrenOf(value)) {
      entries.push([key, await this.visit(child, [...path, key])]);
    }
    // Unlike assignment, `fromEntries` makes `__proto__` an ordinary key.
    return Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
  }

  private async render(template: string): Promise<unknown> {
    const parts = parseTemplate(template);
    if (parts.length === 1 && typeof parts[0] === 'object') return this.evaluate(parts[0]);

    let text = '';
    for (const part of parts) {
      text += typeof part === 'string' ? part : this.count(textOf(await this.evaluate(part)));
    }
    return text;
  }

  private async evaluate(placeholder: Placeholder): Promise<unknown> {
    if ('root' in placeholder) {
      const value = follow(placeholder, this.scope);
      if (value !== undefined || isPlain(placeholder)) return value;
      if (Object.hasOwn(this.scope, placeholder.root) && !placeholder.maySubtract) return value;
    }
    const { limits, signal } = this.options;
    return runScript(programOf(placeholder.source), this.scope, limits, signal);
  }

  /** A short template that repeats a long field could otherwise fill the heap. */
  private count(text: string): string {
    const limit = this.options.limits.scriptMemoryBytes;
    this.textLength += text.length;
    if (this.textLength > limit) {
      throw new ScriptError('memory', `The substituted text is over ${limit} characters long`);
    }
    return text;
  }
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}
