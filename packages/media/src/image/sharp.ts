import type sharp from 'sharp';

let loading: Promise<typeof sharp> | undefined;

/** The one way to get sharp. Loading it takes a third of a second, which most jobs can spare. */
export function loadSharp(): Promise<typeof sharp> {
  loading ??= import('sharp').then(({ default: loaded }) => {
    // No file is read twice, so the cache would only hold memory and keep deleted files open.
    loaded.cache(false);
    return loaded;
  });
  return loading;
}
