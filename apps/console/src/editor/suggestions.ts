import { isSamePath, outlineOf, type Path, type Token } from './json-outline.ts';

/** The part of JSON Schema that `/instructions.schema.json` uses. */
export interface Schema {
  type?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  properties?: Partial<Record<string, Schema>>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  allOf?: { if: Schema; then: Schema }[];
}

export interface Suggestion {
  label: string;
  /** What replaces the token under the cursor. */
  insert: string;
  detail?: string;
  info?: string;
}

export interface Suggestions {
  /** Where the text starts that labels are matched with. */
  matchFrom: number;
  /** The range that a suggestion replaces. */
  from: number;
  to: number;
  options: Suggestion[];
}

const VARIABLES = [
  ...['name', 'basename', 'ext', 'url_name', 'size', 'mime', 'type', 'field', 'md5hash', 'id'].map(
    (name) => `file.${name}`,
  ),
  ...['original_name', 'original_basename', 'original_id'].map((name) => `file.${name}`),
  ...['width', 'height', 'duration'].map((name) => `file.meta.${name}`),
  ...['fields.input', 'assembly.id', 'previous_step.name', 'unique_prefix', 'date.now'],
];

export function suggest(schema: Schema, json: string, cursor: number): Suggestions | null {
  const variable = /\$\{([\w.]*)$/.exec(json.slice(0, cursor))?.[1];
  if (variable !== undefined) {
    const from = cursor - variable.length;
    const to = cursor + (/^[\w.]*}?/.exec(json.slice(cursor))?.[0].length ?? 0);
    const options = VARIABLES.map((label) => ({ label, insert: `${label}}` }));
    return { matchFrom: from, from, to, options };
  }
  // A letter at the cursor makes a token there, even where nothing has been typed.
  const tokens = outlineOf(`${json.slice(0, cursor)}x${json.slice(cursor)}`);
  const token = tokens.find(({ from, to }) => from <= cursor && cursor < to);
  if (!token) return null;
  const { from } = token;
  const to = token.to - 1;
  const others = tokens.filter((other) => other !== token);
  const options =
    token.role === 'key'
      ? keysFor(schema, token.path.slice(0, -1), others, /^\s*:/.test(json.slice(to)))
      : valuesFor(schema, token.path, others);
  return { matchFrom: json[from] === '"' && from < cursor ? from + 1 : from, from, to, options };
}

function keysFor(root: Schema, path: Path, tokens: Token[], hasColon: boolean): Suggestion[] {
  const isTaken = (key: string): boolean =>
    tokens.some((token) => isSamePath(token.path, [...path, key]));
  const properties = schemasAt(root, path, tokens).flatMap((schema) =>
    Object.entries(schema.properties ?? {}),
  );
  return [...new Map(properties)]
    .filter(([key]) => !isTaken(key))
    .map(([key, property]) => ({
      label: key,
      insert: hasColon ? `"${key}"` : `"${key}": `,
      detail: property?.default === undefined ? undefined : JSON.stringify(property.default),
      info: property?.description,
    }));
}

function valuesFor(root: Schema, path: Path, tokens: Token[]): Suggestion[] {
  const optionOf = (value: unknown, info?: string): Suggestion => ({
    label: String(value),
    insert: JSON.stringify(value),
    info,
  });
  const [top, step, parameter, ...inner] = path;
  const namesStep = inner.every(
    (key) => typeof key === 'number' || ['steps', 'name'].includes(key),
  );
  if (top === 'steps' && parameter === 'use' && namesStep) {
    const names = tokens.flatMap(({ path: [first, name] }) =>
      first === 'steps' && name ? [name] : [],
    );
    return [...new Set([':original', ...names])]
      .filter((name) => name !== step)
      .map((name) => optionOf(name));
  }
  const options = schemasAt(root, path, tokens).flatMap((schema) => {
    if (schema.const !== undefined) return [optionOf(schema.const, schema.description)];
    return (schema.enum ?? (schema.type === 'boolean' ? [true, false] : [])).map((value) =>
      optionOf(value),
    );
  });
  return [...new Map(options.map((option) => [option.label, option])).values()];
}

/** Every schema that may apply at a path, given the robot that its step names. */
function schemasAt(root: Schema, path: Path, tokens: Token[]): Schema[] {
  const robotPath = [...path.slice(0, 2), 'robot'];
  const robot = tokens.find((token) => token.role === 'value' && isSamePath(token.path, robotPath));
  const unfold = (schema: Schema): Schema[] => [
    schema,
    ...(schema.anyOf ?? []).flatMap(unfold),
    ...(schema.allOf ?? [])
      .filter((branch) => branch.if.properties?.robot?.const === robot?.text)
      .map(({ then }) => then),
  ];
  const descend = (schema: Schema, key: string | number): Schema[] => {
    const child =
      typeof key === 'number'
        ? schema.items
        : (schema.properties?.[key] ?? schema.additionalProperties);
    return typeof child === 'object' ? unfold(child) : [];
  };
  return path.reduce(
    (schemas, key) => schemas.flatMap((schema) => descend(schema, key)),
    unfold(root),
  );
}
