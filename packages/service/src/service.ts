import type { Settings } from '@millrace/settings';
import type { INestApplicationContext } from '@nestjs/common';
import { leaveRoomForBuffers } from './heap.ts';
import { closeRuntime, openRuntime, type Runtime } from './runtime.ts';

export interface RunningService {
  /** Resolves only if the service can't go on. */
  failed: Promise<Error>;
  /** Whether it can do its work right now. */
  isReady: () => boolean;
  stop(): Promise<void>;
}

export type StartService = (settings: Settings) => Promise<RunningService>;

/** We log through pino, and report a failed start ourselves. */
export const NEST_OPTIONS = { logger: false, abortOnError: false } as const;

export async function startService<App extends INestApplicationContext>(
  name: string,
  settings: Settings,
  createApp: (runtime: Runtime) => Promise<App>,
): Promise<RunningService & { app: App }> {
  leaveRoomForBuffers();
  const runtime = await openRuntime(name, settings);
  try {
    const app = await createApp(runtime);
    const stop = async (): Promise<void> => {
      await app.close();
      await closeRuntime(runtime);
    };
    return { app, stop, failed: runtime.bus.lost(), isReady: () => runtime.bus.isConnected };
  } catch (error) {
    await closeRuntime(runtime);
    throw error;
  }
}
