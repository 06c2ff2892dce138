import { Logger, Tracer } from './index.ts';

function capture() {
  const lines = [];
  const logger = new Logger('test', 'info', { write: (line) => lines.push(JSON.parse(line)) });
  return { logger, lines };
}

it("names the assembly in whose work an error arose, with no collector's help", async () => {
  const { logger, lines } = capture();
  const tracer = await Tracer.start('test');
  const span = { name: 'job', kind: 'consumer', assemblyId: 'abc', parent: () => ({}) };
  const err = await tracer.span(span, () => Promise.reject(new Error('No.'))).catch((e) => e);
  logger.warn('Failed', { err });
  logger.warn('Failed elsewhere', { err: new Error('No.') });
  expect(lines.map(({ assemblyId }) => assemblyId)).toEqual(['abc', undefined]);
});

it('leaves out what an error carries along, and the secret parts of URLs', () => {
  const { logger, lines } = capture();
  const cause = new Error('GET https://files.test/a.jpg?X-Amz-Signature=SECRET failed');
  const err = Object.assign(new Error('No "nats://me:SEC@RET@bus:4222"', { cause }), {
    code: 'E_NO',
    options: { headers: { authorization: 'SECRET' } },
  });
  logger.error('Failed', { err, source: 'sftp://me:SECRET@host/path' });
  expect(JSON.stringify(lines)).not.toMatch(/SEC|RET/);
  expect(lines[0]).toMatchObject({
    source: 'sftp://[hidden]@host/path',
    err: {
      code: 'E_NO',
      message: 'No "nats://[hidden]@bus:4222": GET https://files.test/a.jpg?[hidden] failed',
      stack: expect.stringContaining('logger.test.ts'),
    },
  });
});
