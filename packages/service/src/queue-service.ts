import { JetStreamServer, RethrowFilter, type TransportOptions } from '@millrace/bus';
import type { DynamicModule, INestMicroservice } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { RuntimeModule, type Runtime } from './runtime.ts';
import { NEST_OPTIONS } from './service.ts';

/** A Nest application whose controllers handle the messages of its queues. */
export async function serveQueue(
  runtime: Runtime,
  root: DynamicModule,
  options: Pick<TransportOptions, 'queues' | 'slots' | 'attempts' | 'mayCrash'>,
): Promise<INestMicroservice> {
  const { settings, logger, tracer } = runtime;
  const strategy = new JetStreamServer({
    ...options,
    ackWaitMs: settings.ackWaitMs,
    stopGraceMs: settings.stopGraceMs,
    logger,
    tracer,
  });
  const module = { ...root, imports: [RuntimeModule.of(runtime)] };
  const app = await NestFactory.createMicroservice(module, { ...NEST_OPTIONS, strategy });
  app.useGlobalFilters(new RethrowFilter());
  await app.listen();
  return app;
}
