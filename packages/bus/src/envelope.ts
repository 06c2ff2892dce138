import { z } from 'zod';

/** Every stored record names the version of its format. */
const FORMAT_VERSION = 1;

const envelopeSchema = z.object({
  v: z.number(),
  data: z.unknown().optional(),
  /** In place of `data`: the storage key of an envelope that is too large for a message. */
  manifest: z.string().optional(),
});
type Envelope = z.infer<typeof envelopeSchema>;

export function wrap(content: Omit<Envelope, 'v'>): string {
  return JSON.stringify({ v: FORMAT_VERSION, ...content });
}

const decoder = new TextDecoder();

export function unwrap(bytes: Uint8Array): Envelope {
  const envelope = envelopeSchema.parse(JSON.parse(decoder.decode(bytes)));
  if (envelope.v === FORMAT_VERSION) return envelope;
  throw new Error(`A record has format ${envelope.v}, which needs a newer release of Millrace.`);
}
