import type { Environment } from '@millrace/settings';

export function withLoopbackAllowed(environment: Environment): Environment {
  const allowed = [environment.MILLRACE_OUTBOUND_ALLOW, '127.0.0.0/8', '::1/128'];
  return { ...environment, MILLRACE_OUTBOUND_ALLOW: allowed.filter(Boolean).join(',') };
}

/** For a server that only the command that started it talks to. */
export function onPrivatePort(environment: Environment): Environment {
  const address = { MILLRACE_HOST: '127.0.0.1', MILLRACE_PORT: '0', MILLRACE_PUBLIC_URL: '' };
  return { MILLRACE_LOG_LEVEL: 'error', ...environment, ...address, MILLRACE_MONITOR_PORT: '' };
}

/** Keeps the user's limits, but shares no port, bus or file with a server that they have set up. */
export function privateEnvironment(environment: Environment, dataDir: string): Environment {
  const kept = Object.entries(environment).filter(
    ([name]) => !/^MILLRACE_(NATS|STORAGE|S3)_/.test(name),
  );
  const own = onPrivatePort(Object.fromEntries(kept));
  return withLoopbackAllowed({ ...own, MILLRACE_DATA_DIR: dataDir });
}
