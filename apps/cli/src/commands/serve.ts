import { ROBOT_SERVICES } from '@millrace/assembly';
import { stopSignal } from '@millrace/service';
import { banner } from '../banner.ts';
import { EXIT, UsageError, type ExitStatus } from '../exit.ts';
import { announceUrl } from '../stack/announcement.ts';
import { withLoopbackAllowed } from '../stack/environment.ts';
import { isServiceName, SERVICES } from '../stack/services.ts';
import { startStack } from '../stack/stack.ts';

export interface ServeOptions {
  dev?: boolean;
}

export async function serve(named: readonly string[], options: ServeOptions): Promise<ExitStatus> {
  const known = Object.keys(SERVICES);
  const unknown = named.find((name) => !isServiceName(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `There is no service "${unknown}". The services are: ${known.join(', ')}.`,
    );
  }
  const names = [...new Set(named.length > 0 ? named : known)].filter(isServiceName);

  const stopped = stopSignal();
  // Decoders read strangers' files, so their crash must not take the api with it.
  const apart = names.filter((name) => ROBOT_SERVICES.some((robot) => robot === name));
  const layout = { here: names.filter((name) => !apart.includes(name)), apart };
  const stack = await startStack(
    options.dev ? withLoopbackAllowed(process.env) : process.env,
    layout,
  );
  try {
    if (stack.url && !process.env.MILLRACE_NATS_URL)
      await announceUrl(stack.settings.dataDir, stack.url);
    console.log(await banner(stack, names, options.dev ?? false));
    const failure = await Promise.race([stopped, stack.failed]);
    if (failure) throw failure;
    return EXIT.success;
  } finally {
    await stack.stop();
  }
}
