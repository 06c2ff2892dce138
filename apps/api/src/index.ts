import { configuredKey } from '@millrace/accounts';
import { NEST_OPTIONS, RuntimeModule, startService } from '@millrace/service';
import type { RunningService, Runtime } from '@millrace/service';
import { SettingsError, type Settings } from '@millrace/settings';
import { FILES_AREA } from '@millrace/storage';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import { ApiModule } from './api.module.ts';
import { CdnRoute } from './cdn/cdn-route.ts';
import { LoginCodes } from './console/login-codes.ts';
import { cors } from './http/cors.ts';
import { measure } from './http/measure.ts';
import { PublicUrl } from './http/public-url.ts';

export { CREDENTIALS, TEMPLATES } from './templates/library.ts';

/** Longer than the 60 s of common proxies, so that they are the ones to close an idle connection. */
const KEEP_ALIVE_MS = 65_000;

export interface RunningApi extends RunningService {
  url: string;
  /** Makes a link that logs its first visitor in to the console, with the admin key. */
  loginLink: () => Promise<string>;
}

export async function start(settings: Settings): Promise<RunningApi> {
  const service = await startService('api', settings, createApp);
  const server = service.app.getHttpServer();
  const stop = async (): Promise<void> => {
    const giveUpAt = Date.now() + settings.stopGraceMs;
    // A connection stays open after its last reply, and would hold up the stop.
    const closer = setInterval(() => {
      if (Date.now() < giveUpAt) server.closeIdleConnections();
      else server.closeAllConnections();
    }, 20);
    await service.stop();
    clearInterval(closer);
  };
  const url = service.app.get(PublicUrl).value;
  const loginLink = async (): Promise<string> => {
    const code = await service.app.get(LoginCodes).issue(await configuredKey(settings));
    // In the fragment, it reaches no proxy's log.
    return `${url}/console/#login=${code}`;
  };
  return { failed: service.failed, isReady: service.isReady, stop, url, loginLink };
}

async function createApp(runtime: Runtime): Promise<NestExpressApplication> {
  // A wrong bucket or secret is to stop the start, not the first upload.
  await runtime.bus.storage.size(`${FILES_AREA}/none/none`);
  const app = await NestFactory.create<NestExpressApplication>(
    { module: ApiModule, imports: [RuntimeModule.of(runtime)] },
    new ExpressAdapter(),
    { ...NEST_OPTIONS, bodyParser: false },
  );
  app.disable('x-powered-by').disable('etag').use(measure, cors);
  const server = app.getHttpServer();
  const [cdn, express] = [app.get(CdnRoute), app.getHttpAdapter().getInstance()];
  server.removeAllListeners('request').on('request', (request, response) => {
    if (!cdn.take(request, response)) express(request, response);
  });
  // An upload may take hours. It has a deadline and an idle limit of its own.
  server.requestTimeout = 0;
  server.keepAliveTimeout = KEEP_ALIVE_MS;

  const { host, port } = runtime.settings;
  try {
    await app.listen(port, host);
  } catch (error) {
    await app.close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new SettingsError(`Port ${port} on ${host} is in use. Set MILLRACE_PORT to another.`);
  }
  return app;
}
