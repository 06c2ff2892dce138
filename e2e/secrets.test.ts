import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { eventually, serveHttp, startServer, tempDir } from '@millrace/testing';
import { Client, filesUnder, formOf, signed, textFile } from './support/client.ts';
import { startReceiver } from './support/receiver.ts';
import { listen } from './support/updates.ts';

const MARKER = 'marker_7f3a9c';

it('lets a secret from a template, a credential or inline steps reach only the server that it is for', async () => {
  let traces = '';
  const collector = await serveHttp(async (request, response) => {
    const spans = await text(request);
    traces += spans;
    response.end('{}');
  });
  const variables = {
    MILLRACE_LOG_LEVEL: 'debug',
    OTEL_EXPORTER_OTLP_ENDPOINT: collector,
    OTEL_BSP_SCHEDULE_DELAY: 100,
  };
  const services = ['api', 'planner', 'notifier', 'transfer', 'filter', 'compress'];
  const server = await startServer(tempDir(), variables, [...services, '--dev']);
  const client = new Client(server.url);
  const [receiver, presented] = [await startReceiver(), []];
  const origin = await serveHttp((request, response) => {
    presented.push(
      request.headers['x-token'] ?? atob(request.headers.authorization.slice(6)).split(':')[1],
    );
    response.writeHead(request.url === '/missing' ? 404 : 200).end('content');
  });

  const manage = (path, params) => client.call('POST', path, new URLSearchParams(signed(params)));
  await manage('/template_credentials', {
    name: 'origin',
    type: 'http',
    content: { headers: [`X-Token: ${MARKER}`] },
  });
  const inline = {
    byHeader: { robot: '/http/import', url: origin, headers: [`X-Token: ${MARKER}`] },
    byUrl: { robot: '/http/import', url: origin.replace('//', `//me:${MARKER}@`) },
    zip: { robot: '/file/compress', use: ':original', format: 'zip', password: MARKER },
  };
  const steps = {
    ...inline,
    stored: { robot: '/http/import', url: origin, credentials: 'origin' },
    gate: {
      robot: '/file/filter',
      use: ':original',
      accepts: [
        ['${file.name}', '==', MARKER],
        ['${file.meta.width}', '>', MARKER],
      ],
    },
    script: {
      robot: '/file/hash',
      use: ':original',
      algorithm: `\${fields.crash ? ${MARKER}() : fields.bad ? '${MARKER}' : 'md5'}`,
    },
  };
  const template = {
    steps,
    fields: { hidden: MARKER },
    notify_url: `${receiver.url}/?token=${MARKER}`,
  };
  const { id: template_id } = await manage('/templates', { name: 'private', template });

  const notify_url = receiver.url;
  const requests = [
    ['ASSEMBLY_COMPLETED', { template_id }],
    ['ASSEMBLY_COMPLETED', { steps: inline, notify_url }],
    [
      'HTTP_IMPORT_NOT_FOUND',
      { steps: { byUrl: { ...inline.byUrl, url: `${inline.byUrl.url}/missing` } }, notify_url },
    ],
    ['FILE_FILTER_DECLINED_FILE', { template_id, steps: { gate: { error_on_decline: true } } }],
    ['ROBOT_VALIDATION_BASE_ERROR', { template_id, fields: { crash: true } }],
    ['ROBOT_VALIDATION_BASE_ERROR', { template_id, fields: { bad: true } }],
    ['FILE_FILTER_INVALID_OPERATOR', { template_id, steps: { gate: { accepts: [['a', '~']] } } }],
    [
      'FILE_FILTER_VALIDATION',
      {
        template_id,
        steps: {
          gate: {
            accepts: [
              ['a', '==', 'b'],
              ['a', '>'],
            ],
            declines: 5,
          },
        },
      },
    ],
    ['NO_AUTH_EXPIRES_PARAMETER', { template_id, steps: { stored: { url: receiver.url } } }],
    ['NO_AUTH_EXPIRES_PARAMETER', { template_id, steps: { zip: { robot: '/script/run' } } }],
  ];
  const seen = [];
  let created = 0;
  for (const [code, params] of requests) {
    const reply = await client.call(
      'POST',
      '/assemblies?wait=true',
      formOf(params, [textFile('a.txt')]),
    );
    expect(reply.ok ?? reply.error).toBe(code);
    seen.push(reply);
    if (!reply.assembly_id) continue;
    created += 1;
    await eventually(async () =>
      expect((await client.status(reply.assembly_id)).notify_status).toBe('successful'),
    );
    seen.push(
      await client.status(reply.assembly_id),
      await (
        await listen(reply.update_stream_url)
      ).done,
    );
    // Even the owner's view hides what is a secret by its place.
    if (!params.template_id) seen.push(await client.status(reply.assembly_id, signed()));
  }
  expect((await client.status(seen[0].assembly_id, signed())).template).toContain(
    '"password":"[hidden]"',
  );
  await server.program.stop();

  expect([new Set(presented), receiver.received.length, traces]).toEqual([
    new Set([MARKER]),
    created,
    expect.stringContaining('/http/import'),
  ]);
  const places = {
    replies: seen,
    notifications: receiver.received.map(({ transloadit }) => transloadit),
    log: server.program.output,
    traces,
  };
  for (const [place, content] of Object.entries(places))
    expect(`${place}: ${JSON.stringify(content)}`).not.toContain(MARKER);
  expect(filesUnder(server.dataDir).filter((path) => readFileSync(path).includes(MARKER))).toEqual(
    [],
  );
});
