import { writtenSchemaOf } from '../instructions/json-schema.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { code } from './markdown.ts';
import { valuesOf, type Schema } from './values.ts';

export interface Parameter {
  /** An inner one is dotted, as `crop.x1` is, with a star for a name that the user chooses. */
  name: string;
  values: string;
  /** Empty where it has none. */
  fallback: string;
  meaning: string;
}

/** Each of a robot's own parameters, followed by those inside it. */
export function parametersOf({ name, params }: RobotDefinition): Parameter[] {
  const parameters = propertiesOf(writtenSchemaOf(params), '');
  const bare = parameters.find(({ meaning }) => !meaning);
  if (bare) throw new Error(`${name} needs a description of its parameter "${bare.name}".`);
  return parameters;
}

function propertiesOf({ properties = {}, required = [] }: Schema, prefix: string): Parameter[] {
  return Object.entries(properties).flatMap(([key, schema]) => {
    const [meaning = '', told] = (schema.description ?? '').split(/ By default (.+)\.$/);
    const fallback = required.includes(key) ? 'required' : (told ?? constantOf(schema));
    const name = prefix + key;
    return [{ name, values: valuesOf(schema), fallback, meaning }, ...inside(schema, `${name}.`)];
  });
}

function inside(schema: Schema, prefix: string): Parameter[] {
  if (schema.properties) return propertiesOf(schema, prefix);
  if (typeof schema.additionalProperties === 'object') {
    return inside(schema.additionalProperties, `${prefix}*.`);
  }
  // Of an object or a list of the same objects, the first tells all.
  const inner = schema.items ?? schema.anyOf?.[0];
  return inner ? inside(inner, prefix) : [];
}

function constantOf({ default: value }: Schema): string {
  const isEmpty = value === undefined || ['""', '[]', '{}'].includes(JSON.stringify(value));
  return isEmpty ? '' : code(value);
}
