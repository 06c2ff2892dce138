import { z } from 'zod';
import { isObject, type JsonPath } from '../objects.ts';
import { flag } from '../robots/params.ts';

const fieldsSchema = z
  .union([z.string(), z.array(z.string()), z.literal(true)], 'a field name or an array of them')
  .nullish()
  .transform((fields) => (fields === true ? null : typeof fields === 'string' ? [fields] : fields));

const entryShape = {
  name: z.string('the name of a step'),
  as: z.string('a role such as "video" or "video_1"').nullish(),
  fields: fieldsSchema,
};
const entrySchema = z.union([z.string(), z.object(entryShape)], 'a step name or {"name": ...}');
const entriesSchema = z.array(entrySchema).min(1, 'at least one step');

const objectShape = {
  steps: z.union([z.string(), entriesSchema], 'a step name or an array of them'),
  bundle_steps: flag().nullish(),
  group_by_original: flag().nullish(),
  fields: fieldsSchema,
};

export const useSchema = z.union(
  [z.string(), entriesSchema, z.object(objectShape)],
  'a step name, an array of them or an object with "steps"',
);

export interface UseEntry {
  step: string;
  role: string | null;
  fields: string[] | null;
  /** Where the step's name stands, below `use`. */
  path: JsonPath;
}

export interface Use {
  entries: UseEntry[];
  bundle: boolean;
  byOriginal: boolean;
}

export function normalizeUse(use: z.output<typeof useSchema>): Use {
  if (typeof use === 'string' || Array.isArray(use)) {
    return { entries: entriesOf(use, [], null), bundle: false, byOriginal: false };
  }
  return {
    entries: entriesOf(use.steps, ['steps'], use.fields ?? null),
    bundle: use.bundle_steps ?? false,
    byOriginal: use.group_by_original ?? false,
  };
}

function entriesOf(
  steps: string | z.output<typeof entriesSchema>,
  path: JsonPath,
  fields: string[] | null,
): UseEntry[] {
  if (typeof steps === 'string') return [{ step: steps, role: null, fields, path }];
  const entries = steps.map((entry, index): UseEntry => {
    if (typeof entry === 'string') {
      return { step: entry, role: null, fields, path: [...path, index] };
    }
    return {
      step: entry.name,
      role: entry.as ?? null,
      fields: entry.fields?.filter((field) => fields?.includes(field) ?? true) ?? fields,
      path: [...path, index, 'name'],
    };
  });
  // A step listed twice in the same way would have each of its files processed twice.
  const identity = (entry: UseEntry): string =>
    JSON.stringify([entry.step, entry.role, entry.fields]);
  return [...new Map(entries.map((entry) => [identity(entry), entry])).values()];
}

/** Each object inside a `use` as written, with the keys that it may have. */
export function objectsInUse(use: unknown): { path: JsonPath; keys: string[]; known: string[] }[] {
  const [steps, stepsPath] = isObject(use) ? [use.steps, ['steps']] : [use, []];
  const entries = (Array.isArray(steps) ? steps : []).flatMap((entry: unknown, index) =>
    isObject(entry)
      ? [{ path: [...stepsPath, index], keys: Object.keys(entry), known: Object.keys(entryShape) }]
      : [],
  );
  if (!isObject(use)) return entries;
  return [{ path: [], keys: Object.keys(use), known: Object.keys(objectShape) }, ...entries];
}
