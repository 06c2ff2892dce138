import { AssemblyError, derivedId } from '@millrace/assembly';
import { Bus, type Table } from '@millrace/bus';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { z } from 'zod';
import type { Claim } from './authenticator.ts';

/** A request that expires later than this could be repeated after it. */
const REMEMBERED_MS = 7 * 24 * 3600 * 1000;

@Injectable()
export class Nonces implements OnModuleInit {
  private table!: Table<true>;

  constructor(private readonly bus: Bus) {}

  async onModuleInit(): Promise<void> {
    this.table = await this.bus.table({
      name: 'nonces',
      schema: z.literal(true),
      ttlMs: REMEMBERED_MS,
    });
  }

  /** Uses up the request's nonce, if it has one. Resolves to the function that gives it back. */
  async spend({ auth, params, key }: Claim): Promise<() => Promise<void>> {
    const nonce = auth.nonce ?? params.nonce;
    if (typeof nonce !== 'string' && typeof nonce !== 'number') return () => Promise.resolve();
    const revision = await this.table.replace(derivedId(key.key, String(nonce)), true, 0);
    if (revision !== null) return () => this.table.retract(revision);
    const message = 'This nonce has been used before. Each request needs a new one.';
    throw new AssemblyError('SIGNATURE_REUSE_DETECTED', message);
  }
}
