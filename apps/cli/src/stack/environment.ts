import type { Environment } from '@millrace/settings';

export function withLoopbackAllowed(environment: Environment): Environment {
  const allowed = [environment.MILLRACE_OUTBOUND_ALLOW, '127.0.0.0/8', '::1/128'];
  return { ...environment, MILLRACE_OUTBOUND_ALLOW: allowed.filter(Boolean).join(',') };
}

/** Keeps the user's limits, but shares no port, bus or file with a server that they have set up. */
export function privateEnvironment(environment: Environment, dataDir: string): Environment {
  return withLoopbackAllowed({
    MILLRACE_LOG_LEVEL: 'error',
    ...environment,
    MILLRACE_DATA_DIR: dataDir,
    MILLRACE_HOST: '127.0.0.1',
    MILLRACE_PORT: '0',
    MILLRACE_PUBLIC_URL: '',
    MILLRACE_NATS_URL: '',
    MILLRACE_STORAGE_URL: '',
  });
}
