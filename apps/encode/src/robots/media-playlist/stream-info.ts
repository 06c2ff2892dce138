import type { Variant } from '@millrace/media';
import { z } from 'zod';
import type { Params } from './params.ts';

/**
 * Only a master playlist has a place for these. So a media playlist carries them in its `meta`,
 * where the step that lists it finds them.
 */
export const streamInfoSchema = z.object({
  bandwidth: z.number().optional(),
  average_bandwidth: z.number().optional(),
  resolution: z.string().optional(),
  codecs: z.string().optional(),
  meta_name: z.string().optional(),
  closed_captions: z.boolean().optional(),
});
export type StreamInfo = z.infer<typeof streamInfoSchema>;

/** What the step states takes the place of what was found. */
export function withStated(found: StreamInfo, params: Params): StreamInfo {
  const { bandwidth, resolution, codecs, meta_name, closed_captions } = params;
  return {
    ...found,
    ...(bandwidth !== 'auto' && { bandwidth, average_bandwidth: undefined }),
    ...(resolution && { resolution: resolution.replace(/\D+/, 'x') }),
    ...(codecs && { codecs: codecs.replaceAll(' ', '') }),
    ...(meta_name && { meta_name }),
    ...(!closed_captions && { closed_captions }),
  };
}

/** Null if its bandwidth is unknown, which a variant must state. */
export function variantOf(uri: string, info: StreamInfo): Variant | null {
  if (info.bandwidth === undefined) return null;
  const [width, height] = info.resolution?.split('x').map(Number) ?? [];
  return {
    uri,
    bandwidth: { peak: info.bandwidth, average: info.average_bandwidth },
    codecs: info.codecs?.split(','),
    resolution: width && height ? { width, height } : undefined,
    name: info.meta_name,
    mayHaveCaptions: info.closed_captions,
  };
}
