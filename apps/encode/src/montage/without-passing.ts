import type { EncodingParams } from '@millrace/assembly';
import type { RobotRun } from '@millrace/worker';

/**
 * The step's parameters, less the `ffmpeg` options that would pass streams on untouched: `copy` for
 * these kinds of stream, and `map` without a graph. Each is a warning.
 */
export function withoutPassing<Params extends EncodingParams>(
  { params, warn }: RobotRun<Params>,
  kinds: readonly ('v' | 'a')[],
): Params {
  const options = Object.entries(params.ffmpeg ?? {}).filter(([name, value]) => {
    const isCopy = value === 'copy' && kinds.some((kind) => name === `c:${kind}`);
    const isBareMap = name === 'map' && value !== null && !params.ffmpeg?.filter_complex;
    if (isCopy)
      warn(`The ${name === 'c:v' ? 'video' : 'audio'} can't be copied, so it is encoded.`);
    if (isBareMap) warn('The ffmpeg option "map" has no effect without "filter_complex".');
    return !isCopy && !isBareMap;
  });
  return { ...params, ffmpeg: Object.fromEntries(options) };
}
