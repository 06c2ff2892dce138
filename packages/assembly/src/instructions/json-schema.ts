import { z } from 'zod';
import { mapValues, type JsonObject } from '../objects.ts';
import { ROBOTS } from '../robots/catalogue.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { controlsSchema, outputParamsSchema, structureSchema } from './common-params.ts';
import { authLimitsSchema, optionsSchema } from './options.ts';

/** Of a schema that converts its input, zod drops the default, and may miss that it is required. */
function restoreFacts({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodTypes;
  jsonSchema: JsonObject;
}): void {
  const { def } = zodSchema._zod;
  if (def.type === 'default') jsonSchema.default = def.defaultValue;
  if (def.type !== 'object') return;
  const needed = Object.entries(def.shape).filter(
    ([, own]) => !z.safeParse(own, undefined).success,
  );
  if (needed.length > 0) jsonSchema.required = needed.map(([key]) => key);
}

/** A schema of what users write: text that is read as a number shows as the number that it means. */
export function writtenSchemaOf(schema: z.ZodType): JsonObject {
  const options = { io: 'input', unrepresentable: 'any', override: restoreFacts } as const;
  const written: JsonObject = z.toJSONSchema(schema, options);
  delete written.$schema;
  return written;
}

/** Any value may also be null, or text: a variable, or a number or boolean from a form. */
function propertiesOf(schema: z.ZodObject): JsonObject {
  return mapValues(writtenSchemaOf(schema).properties as JsonObject, (property) => {
    const { description, default: fallback, ...own } = property as JsonObject;
    const others = [
      { type: 'null' },
      { type: 'string', pattern: '\\$\\{|^(true|false|-?[0-9.]+)$' },
    ];
    return { description, default: fallback, anyOf: [own, ...others] };
  });
}

export function robotJsonSchema({ summary, params }: RobotDefinition): JsonObject {
  return { description: summary, properties: propertiesOf(params) };
}

function branchOf(robot: RobotDefinition): JsonObject {
  return {
    if: { properties: { robot: { const: robot.name } }, required: ['robot'] },
    then: robotJsonSchema(robot),
  };
}

/** For editors to complete and check an instructions file with. `lint` has the last word. */
export function instructionsJsonSchema({ hasRobotParams = true } = {}): JsonObject {
  const robots = [...ROBOTS.values()];
  const common = [structureSchema, controlsSchema, outputParamsSchema].map(propertiesOf);
  const step = {
    type: 'object',
    properties: {
      robot: { anyOf: robots.map(({ name, summary }) => ({ const: name, description: summary })) },
      ...common.reduce((all, properties) => ({ ...all, ...properties })),
    },
    ...(hasRobotParams && { allOf: robots.map(branchOf) }),
  };
  const auth = authLimitsSchema.extend({
    key: z.string().optional(),
    expires: z
      .string()
      .optional()
      .describe('As `2030-01-01T00:00:00.000Z` or `2030/01/01 00:00:00+00:00`.'),
    nonce: z
      .union([z.string(), z.number()])
      .optional()
      .describe('Makes the request good for one use.'),
  });
  return {
    title: 'Assembly instructions',
    type: 'object',
    properties: {
      auth: writtenSchemaOf(auth),
      template_id: {
        type: 'string',
        description: "A template's id or name. The rest is merged into it.",
      },
      steps: { type: 'object', additionalProperties: step },
      fields: { type: 'object', description: 'Values for `${fields.*}`.' },
      ...propertiesOf(optionsSchema),
    },
    // A step that overrides a template's may leave its robot out.
    if: { not: { required: ['template_id'] } },
    then: {
      required: ['steps'],
      properties: {
        steps: { type: 'object', additionalProperties: { type: 'object', required: ['robot'] } },
      },
    },
  };
}
