import { join } from 'node:path';
import { Bus, type BusOptions } from '@millrace/bus';
import { Egress } from '@millrace/egress';
import { BlockCache, Remotes } from '@millrace/remote';
import { FileLinks, keptSecret, Vault } from '@millrace/secrets';
import { Settings, SettingsError } from '@millrace/settings';
import { DiskStorage, S3Storage } from '@millrace/storage';
import { Logger, Tracer } from '@millrace/telemetry';
import { Global, Module, type DynamicModule } from '@nestjs/common';
import { ScratchSweep } from './scratch-sweep.ts';
import { borrowBus, returnBus } from './shared-bus.ts';
import { tracedStorage } from './traced-storage.ts';

/** The injection token of `Storage`. */
export const STORAGE = Symbol('Storage');

/** What a service needs from the world. It is opened before Nest starts and closed after it stops. */
export interface Runtime {
  settings: Settings;
  bus: Bus;
  /** For what we hand to clients and must know again, such as bearer tokens. */
  vault: Vault;
  links: FileLinks;
  egress: Egress;
  remotes: Remotes;
  logger: Logger;
  tracer: Tracer;
}

export async function openRuntime(service: string, settings: Settings): Promise<Runtime> {
  const { nats } = settings;
  if (!nats) {
    throw new SettingsError(
      'MILLRACE_NATS_URL: a service started by itself needs it. `millrace serve` brings its own NATS.',
    );
  }
  const masterKey = await masterKeyOf(settings);
  const tracer = await Tracer.start(service);
  const openStorage: BusOptions['openStorage'] = (options) => {
    const { bucket, storageDir, diskReserveBytes: reserveBytes } = settings;
    const storage = bucket
      ? new S3Storage(bucket)
      : new DiskStorage(storageDir, { ...options, reserveBytes });
    return tracer.isOn ? tracedStorage(storage) : storage;
  };
  const name = `millrace-${service}`;
  const bus = await borrowBus(settings, () =>
    Bus.connect({ nats, name, logMaxAgeMs: settings.statusRetentionMs, masterKey, openStorage }),
  );
  const egress = new Egress(settings.outboundAllow);
  const blocks = BlockCache.shared(settings.scratchDir, settings.blockCacheBytes);
  return {
    settings,
    bus,
    vault: new Vault(masterKey, 'tokens'),
    links: new FileLinks(masterKey, settings.fileRetentionMs),
    egress,
    remotes: new Remotes(blocks, { egress, maxRedirects: settings.limits.maxRedirects }),
    logger: new Logger(service, settings.logLevel),
    tracer,
  };
}

export async function masterKeyOf(settings: Settings): Promise<string> {
  if (settings.masterKey) return settings.masterKey;
  settings.requireSharedDisk('MILLRACE_MASTER_KEY');
  return keptSecret(join(settings.dataDir, 'master-key'), 32);
}

export async function closeRuntime({ settings, egress, tracer }: Runtime): Promise<void> {
  await Promise.all([returnBus(settings), egress.close(), tracer.stop()]);
}

/** Lets each class ask for just the parts of the runtime that it uses. */
@Global()
@Module({})
export class RuntimeModule {
  static of(runtime: Runtime): DynamicModule {
    const providers = [
      { provide: Settings, useValue: runtime.settings },
      { provide: Bus, useValue: runtime.bus },
      { provide: STORAGE, useValue: runtime.bus.storage },
      { provide: Vault, useValue: runtime.vault },
      { provide: FileLinks, useValue: runtime.links },
      { provide: Egress, useValue: runtime.egress },
      { provide: Remotes, useValue: runtime.remotes },
      { provide: Logger, useValue: runtime.logger },
      { provide: Tracer, useValue: runtime.tracer },
    ];
    return { module: RuntimeModule, providers: [...providers, ScratchSweep], exports: providers };
  }
}
