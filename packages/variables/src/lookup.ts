/** The variables that a `${...}` can read. All values are JSON. */
export type Scope = Readonly<Record<string, unknown>>;

/** A `${...}` that is only a path, such as `file.meta.faces[0].width`. */
export interface Lookup {
  source: string;
  root: string;
  keys: string[];
  /** Whether it also reads as arithmetic, as `file.size-1` does and `fields.my-field` doesn't. */
  maySubtract: boolean;
}

const VARIABLES = new Set([
  'account_id',
  'assembly',
  'date',
  'fields',
  'file',
  'previous_step',
  'result',
  'unique_original_prefix',
  'unique_prefix',
  'use',
]);

const ROOT = /\s*([A-Za-z_]\w*)/y;
const KEY = /\.([\p{ID_Continue}$-]+)|\[\s*(?:(0|[1-9]\d*)|"([^"\\]*)"|'([^'\\]*)')\s*\]/uy;
const CLOSE = /\s*\}/y;
const NUMERIC_OPERAND = /^(\d[\d_]*(e\d*)?|0x[\da-fA-F]+|Math|Number|Infinity)$/;

/** Reads the `${...}` whose content begins at `start`, if that content is only a path. */
export function readLookup(text: string, start: number): Lookup | undefined {
  const root = matchAt(ROOT, text, start);
  if (!root?.[1]) return undefined;

  const keys: string[] = [];
  const operands: string[] = [];
  let at = start + root[0].length;
  for (let key = matchAt(KEY, text, at); key; key = matchAt(KEY, text, at)) {
    const [whole, dotted, index, doubleQuoted, singleQuoted] = key;
    keys.push(dotted ?? index ?? doubleQuoted ?? singleQuoted ?? '');
    for (const operand of dotted?.split('-').slice(1) ?? []) operands.push(operand);
    at += whole.length;
  }

  const close = matchAt(CLOSE, text, at);
  if (!close) return undefined;
  return {
    source: text.slice(start, at + close[0].length - 1),
    root: root[1],
    keys,
    maySubtract: operands.length > 0 && operands.every(isOperand),
  };
}

/** Whether the path is a variable's in any scope, unlike `Math.PI` or `file.size-1`. */
export function isPlain(lookup: Lookup): boolean {
  return VARIABLES.has(lookup.root) && !lookup.maySubtract;
}

/** Follows own properties only, so `constructor` and `__proto__` lead nowhere. */
export function follow(lookup: Lookup, scope: Scope): unknown {
  return lookup.keys.reduce(ownProperty, ownProperty(scope, lookup.root));
}

function ownProperty(holder: unknown, key: string): unknown {
  if (holder === undefined || holder === null) return undefined;
  return Object.hasOwn(holder, key) ? (holder as Scope)[key] : undefined;
}

function isOperand(word: string): boolean {
  return VARIABLES.has(word) || NUMERIC_OPERAND.test(word);
}

function matchAt(sticky: RegExp, text: string, at: number): RegExpExecArray | null {
  sticky.lastIndex = at;
  return sticky.exec(text);
}
