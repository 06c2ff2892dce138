/** Encrypts one entry. Call `open`, then `encrypt` for each chunk in order, then `close`. */
export interface Cipher {
  /** The length of what `open` and `close` return. */
  overhead: number;
  open(passwordCheckByte: number): Buffer;
  encrypt(chunk: Buffer): Buffer;
  close(): Buffer;
}

const NOTHING = Buffer.alloc(0);

export const NO_CIPHER: Cipher = {
  overhead: 0,
  open: () => NOTHING,
  encrypt: (chunk) => chunk,
  close: () => NOTHING,
};
