export type Path = readonly (string | number)[];

/** A key, a plain value, or the bracket that opens an object or array. */
export interface Token {
  role: 'key' | 'value';
  /** Of a key, the path of its value. */
  path: Path;
  /** Without quotes. */
  text: string;
  from: number;
  to: number;
}

interface Frame {
  path: Path;
  /** The index in an array; in an object the key, or null where one is due. */
  place: string | number | null;
}

const LEXEME = /"(?:[^"\\\n]|\\.)*"?|[{}[\]]|[^\s{}[\]:,"]+/g;

/** Finds where things stand in JSON that is being typed, and so is often not valid. */
export function outlineOf(json: string): Token[] {
  const tokens: Token[] = [];
  const frames: Frame[] = [];
  for (const { 0: lexeme, index: from } of json.matchAll(LEXEME)) {
    if (lexeme === '}' || lexeme === ']') {
      frames.pop();
      continue;
    }
    const frame = frames.at(-1);
    const text = unquote(lexeme);
    const role = frame?.place === null ? 'key' : 'value';
    const path = frame ? [...frame.path, frame.place ?? text] : [];
    tokens.push({ role, path, text, from, to: from + lexeme.length });
    if (frame)
      frame.place =
        typeof frame.place === 'number' ? frame.place + 1 : role === 'key' ? text : null;
    if (lexeme === '{' || lexeme === '[') frames.push({ path, place: lexeme === '[' ? 0 : null });
  }
  return tokens;
}

function unquote(lexeme: string): string {
  if (!lexeme.startsWith('"')) return lexeme;
  try {
    return JSON.parse(lexeme) as string;
  } catch {
    return lexeme.replace(/^"|"$/g, '');
  }
}

export function isSamePath(a: Path, b: Path): boolean {
  return a.length === b.length && a.every((key, index) => key === b[index]);
}

/** What to underline for a problem: its key and plain value, or those of the nearest parent. */
export function rangeOf(tokens: readonly Token[], path: Path): { from: number; to: number } {
  const [first, second] = tokens.filter((token) => isSamePath(token.path, path));
  if (!first) return path.length > 0 ? rangeOf(tokens, path.slice(0, -1)) : { from: 0, to: 0 };
  const last = second && second.text !== '{' && second.text !== '[' ? second : first;
  return { from: first.from, to: last.to };
}
