import type { Vault } from '@millrace/secrets';

/** The first byte of every stored record. */
const FORMAT_VERSION = 1;

/**
 * Everything on the bus is encrypted JSON. A secret can sit in any parameter, field or error, and
 * sealing all of it is simpler and safer than finding each one.
 */
export class Envelopes {
  constructor(private readonly vault: Vault) {}

  wrap(content: unknown): Buffer {
    return Buffer.concat([Buffer.of(FORMAT_VERSION), this.vault.seal(JSON.stringify(content))]);
  }

  unwrap(bytes: Uint8Array): unknown {
    const [version = 0] = bytes;
    if (version !== FORMAT_VERSION) {
      throw new Error(`A record has format ${version}, which needs a newer release of Millrace.`);
    }
    const json = this.vault.open(bytes.subarray(1));
    if (json !== null) return JSON.parse(json);
    throw new Error(
      'Stored data would not decrypt. Every service needs the master key that it was written ' +
        "with: MILLRACE_MASTER_KEY, or the data folder's master-key file.",
    );
  }
}
