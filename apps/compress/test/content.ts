import { createCipheriv, hash } from 'node:crypto';

export const MIB = 1024 * 1024;

/** Bytes that can't shrink, and are the same for the same seed. */
export function noise(length: number, seed = 0): Buffer {
  const key = hash('md5', String(seed), 'buffer');
  return createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length));
}

/** Words in a random order, which a higher level packs better than a lower one. */
export function prose(length: number, seed = 0): Buffer {
  const words = Array.from({ length: 256 }, (_, index) =>
    Buffer.from(`${hash('md5', String(index)).slice(0, 2 + (index % 7))} `),
  );
  const text = Buffer.alloc(length);
  let at = 0;
  for (const pick of noise(Math.ceil(length / 3), seed)) at += words[pick].copy(text, at);
  return text;
}

export function md5(content: Buffer | string): string {
  return hash('md5', content);
}
