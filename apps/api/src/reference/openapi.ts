import {
  errorCodeSchema,
  instructionsJsonSchema,
  robotJsonSchema,
  ROBOTS,
  statusSchema,
  writtenSchemaOf,
  type JsonObject,
  type RobotDefinition,
} from '@millrace/assembly';
import { z } from 'zod';
import { OPERATIONS, type Operation } from './operations.ts';

const errorSchema = z.object({
  error: errorCodeSchema,
  http_code: z.int(),
  message: z.string(),
  reason: z.string().optional(),
  info: z.object({ retryIn: z.int().describe('Seconds.') }).optional(),
});

const DESCRIPTION = `A call carries \`params\`, a JSON string, in its query or its form. Where it needs
proof of the key's secret, add \`signature\` (\`sha384:\` and the HMAC of that string, whose \`auth\`
then has \`key\` and \`expires\`), or send a bearer token from \`/token\`.`;

const SIGNATURE = { type: 'string', description: 'Not needed with a bearer token.' };

const ref = (name: string): JsonObject => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: JsonObject): JsonObject => ({ 'application/json': { schema } });

export function openApiDocument(publicUrl: string): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const [tag, operations] of Object.entries(OPERATIONS)) {
    for (const operation of operations) {
      const [method = '', path = ''] = operation.route.split(' ');
      paths[path] = {
        ...paths[path],
        [method.toLowerCase()]: { tags: [tag], ...describe(method, path, operation) },
      };
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Millrace', version: '1', description: DESCRIPTION },
    servers: [{ url: publicUrl }],
    paths,
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        basic: { type: 'http', scheme: 'basic' },
      },
      schemas: {
        // Viewers merge every branch of a schema before they draw it, so each robot's stands apart.
        Instructions: instructionsJsonSchema({ hasRobotParams: false }),
        Status: writtenSchemaOf(statusSchema),
        Error: writtenSchemaOf(errorSchema),
        ...Object.fromEntries([...ROBOTS.values()].map(componentOf)),
      },
    },
  };
}

function componentOf(robot: RobotDefinition): [string, JsonObject] {
  const schema = { title: robot.name, type: 'object', ...robotJsonSchema(robot) };
  return [`robot${robot.name.replaceAll('/', '.')}`, schema];
}

function describe(method: string, path: string, operation: Operation): JsonObject {
  const { summary, params, query = {}, reply, status = 200 } = operation;
  const schema =
    params && (params === 'instructions' ? ref('Instructions') : writtenSchemaOf(params));
  const text = { type: 'string' };
  const inQuery = schema && ['GET', 'DELETE'].includes(method);
  return {
    summary,
    parameters: [
      ...[...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: text,
      })),
      ...Object.entries(query).map(([name, description]) => ({
        name,
        in: 'query',
        description,
        schema: text,
      })),
      ...(inQuery
        ? [
            { name: 'params', in: 'query', content: json(schema) },
            { name: 'signature', in: 'query', schema: SIGNATURE },
          ]
        : []),
    ],
    ...(schema && { security: [{ bearer: [] }, {}] }),
    ...(schema && !inQuery && { requestBody: formOf(schema, params === 'instructions') }),
    ...(path === '/token' && TOKEN_REQUEST),
    responses: {
      [status]: { description: 'Success', content: contentOf(reply) },
      default: { description: 'An error', content: json(ref('Error')) },
    },
  };
}

const TOKEN_REQUEST = {
  security: [{ basic: [] }, {}],
  requestBody: {
    content: {
      'application/x-www-form-urlencoded': {
        schema: writtenSchemaOf(
          z.object({
            grant_type: z.enum(['client_credentials', 'authorization_code']),
            code: z.string().optional().describe('With `authorization_code`.'),
            scope: z.string().optional(),
          }),
        ),
      },
    },
  },
};

function formOf(params: JsonObject, takesFiles: boolean): JsonObject {
  const uploads = {
    file: {
      type: 'array',
      items: { type: 'string', format: 'binary' },
      description: 'Under any field name.',
    },
    num_expected_upload_files: {
      type: 'integer',
      description: 'Announces files that come by tus.',
    },
  };
  const schema = {
    type: 'object',
    required: ['params'],
    properties: { params, signature: SIGNATURE, ...(takesFiles && uploads) },
  };
  const encoding = { params: { contentType: 'application/json' } };
  return { required: true, content: { 'multipart/form-data': { schema, encoding } } };
}

function contentOf(reply: Operation['reply']): JsonObject | undefined {
  if (typeof reply === 'string') return { [reply]: {} };
  return reply && json(reply === statusSchema ? ref('Status') : writtenSchemaOf(reply));
}
