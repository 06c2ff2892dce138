import type { default as sharp, Sharp } from 'sharp';
import type { MediaLimits } from '../media-file.ts';

let loading: Promise<typeof sharp> | undefined;

/** The one way to get sharp. Loading it takes a third of a second, which most jobs can spare. */
export function loadSharp(): Promise<typeof sharp> {
  loading ??= import('sharp').then(({ default: loaded }) => {
    // No file is read twice, so the cache would only hold memory and keep deleted files open.
    loaded.cache(false);
    // Jobs run side by side, and one thread for each does more in all than several that contend.
    loaded.concurrency(1);
    return loaded;
  });
  return loading;
}

/** libvips checks the time between strips of pixels, and gives up when it is over. */
export function withDeadline(image: Sharp, { probeTimeoutMs }: MediaLimits): Sharp {
  return image.timeout({ seconds: Math.ceil(probeTimeoutMs / 1000) });
}
