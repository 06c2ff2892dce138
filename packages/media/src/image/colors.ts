import type { Meta } from '@millrace/assembly';
import type { FileReader } from '../file-reader.ts';
import { MediaError, type MediaTarget } from '../media-file.ts';
import { planResize } from '../resize.ts';
import { toPixels } from './decode.ts';
import { openWith, type OpenImage } from './open.ts';

const SAMPLE = { width: 96, height: 96, strategy: 'fit', zoom: false } as const;
const DRAWING_SAMPLE = { width: 512, height: 512, strategy: 'fit', zoom: true } as const;
const MAX_DOMINANT = 5;
/** A colour that covers less of the picture than this is an edge or a speck. */
const MIN_SHARE = 0.02;
/** Each channel is cut to its top three bits, so that near shades count as one colour. */
const SHADE_MASK = 0xe0e0e0;

/** Sums, in which each pixel counts by its opacity. */
interface Tally {
  weight: number;
  sums: [number, number, number];
}

/** The keys that take a decode, of those asked for. None, if the image can't be decoded. */
export async function readColors(
  reader: FileReader,
  mime: string,
  { limits, signal }: MediaTarget,
  extras: readonly string[],
): Promise<Meta> {
  const [wantsClear, wantsAverage, wantsDominant] = [
    'has_transparency',
    'average_color',
    'dominant_colors',
  ].map((key) => extras.includes(key));
  if (!wantsClear && !wantsAverage && !wantsDominant) return {};
  try {
    const source = await openWith(reader, mime, { limits, signal, frame: 'all' });
    const tallies = wantsAverage || wantsDominant ? await tallyShades(source) : [];
    const all = tallies.reduce(add, { weight: 0, sums: [0, 0, 0] });
    const dominant = tallies.filter(
      ({ weight }, rank) => !rank || weight >= all.weight * MIN_SHARE,
    );
    return {
      ...(wantsClear && { has_transparency: await hasTransparency(source) }),
      ...(wantsAverage && all.weight > 0 && { average_color: meanOf(all) }),
      ...(wantsDominant && { dominant_colors: dominant.slice(0, MAX_DOMINANT).map(meanOf) }),
    };
  } catch (error) {
    if (error instanceof MediaError) return {};
    throw error;
  }
}

/** An alpha channel that is opaque throughout doesn't count. */
async function hasTransparency(source: OpenImage): Promise<boolean> {
  if (!source.details.hasAlpha) return false;
  const image = await source.read(planResize(source.size, DRAWING_SAMPLE).scaled);
  const { data } = await toPixels(image.ensureAlpha().extractChannel('alpha'));
  // Equal to itself moved by one, it is the same value throughout.
  return data[0] !== 255 || !data.subarray(1).equals(data.subarray(0, -1));
}

/** The commonest first. */
async function tallyShades(source: OpenImage): Promise<Tally[]> {
  const side = Math.ceil(SAMPLE.width / Math.sqrt(source.frames));
  const { scaled } = planResize(source.size, { ...SAMPLE, width: side, height: side });
  const image = await source.read(scaled);
  const { data } = await toPixels(image.resize({ ...scaled, fit: 'fill' }).ensureAlpha());
  const shades = new Map<number, Tally>();
  for (let at = 0; at < data.length; at += 4) {
    const [r = 0, g = 0, b = 0, weight = 0] = data.subarray(at, at + 4);
    if (weight === 0) continue;
    const shade = data.readUIntBE(at, 3) & SHADE_MASK;
    const pixel: Tally = { weight, sums: [r * weight, g * weight, b * weight] };
    const known = shades.get(shade);
    shades.set(shade, known ? add(known, pixel) : pixel);
  }
  return [...shades.values()].sort((a, b) => b.weight - a.weight);
}

function add(a: Tally, { weight, sums: [r, g, b] }: Tally): Tally {
  return { weight: a.weight + weight, sums: [a.sums[0] + r, a.sums[1] + g, a.sums[2] + b] };
}

function meanOf({ weight, sums }: Tally): string {
  return `#${Buffer.from(sums.map((sum) => Math.round(sum / weight))).toString('hex')}`;
}
