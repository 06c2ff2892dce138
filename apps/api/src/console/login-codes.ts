import { Accounts, type AuthKey } from '@millrace/accounts';
import { AssemblyError, derivedId, randomId } from '@millrace/assembly';
import { Bus, type Table } from '@millrace/bus';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { z } from 'zod';

const LIFE_MS = 3600_000;

const grantSchema = z.object({ key: z.string(), secretDigest: z.string(), isSpent: z.boolean() });

/** Codes that stand for a key and its secret once, so that a link can log someone in. */
@Injectable()
export class LoginCodes implements OnModuleInit {
  /** By the code's digest, since a table's keys are not encrypted. */
  private grants!: Table<z.infer<typeof grantSchema>>;

  constructor(
    private readonly bus: Bus,
    private readonly accounts: Accounts,
  ) {}

  async onModuleInit(): Promise<void> {
    this.grants = await this.bus.table({ name: 'logins', schema: grantSchema, ttlMs: LIFE_MS });
  }

  async issue({ key, secret }: Pick<AuthKey, 'key' | 'secret'>): Promise<string> {
    const code = randomId();
    const grant = { key, secretDigest: derivedId(secret), isSpent: false };
    await this.grants.put(derivedId(code), grant);
    return code;
  }

  async spend(code: string): Promise<AuthKey> {
    const { key: digest, row, revision } = await this.grants.get(derivedId(code));
    const key = row && !row.isSpent && (await this.accounts.keys.get(row.key));
    if (key && derivedId(key.secret) === row.secretDigest) {
      const spent = await this.grants.replace(digest, { ...row, isSpent: true }, revision);
      if (spent !== null) return key;
    }
    throw new AssemblyError('SERVER_403', 'This login link has been used, or has expired.');
  }
}
