import type exifr from 'exifr';
import type { Meta } from '@millrace/assembly';
import { rounded } from '../../numbers.ts';

export type Exif = Record<string, unknown>;

/** Only these are parsed, which spares maker notes, strip tables and previews. */
const WANTED = [
  'Make Model Software Artist Copyright ImageDescription',
  'DateTimeOriginal CreateDate ModifyDate OffsetTime OffsetTimeOriginal OffsetTimeDigitized',
  'FNumber ApertureValue ISO FocalLength Flash ExposureTime ShutterSpeedValue',
  'ExposureMode ExposureCompensation MeteringMode WhiteBalance',
  'GPSLatitude GPSLatitudeRef GPSLongitude GPSLongitudeRef',
].flatMap((names) => names.split(' '));

/** One object, which exifr prepares once. Dates stay text, free of the server's time zone. */
const OPTIONS = { pick: WANTED, reviveValues: false };

let loading: Promise<{ default: typeof exifr }> | undefined;

/** Damage to the block costs its tags and nothing else. */
export async function parseExif(block: Buffer | undefined): Promise<Exif> {
  if (!block) return {};
  const { default: parser } = await (loading ??= import('exifr'));
  const bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
  return ((await parser.parse(bytes, OPTIONS).catch(() => undefined)) as Exif | undefined) ?? {};
}

/** The camera's settings and its place. */
export function cameraMeta(exif: Exif): Meta {
  const fNumber = numberOf(exif.FNumber);
  const aperture = fNumber ?? given(numberOf(exif.ApertureValue), (apex) => 2 ** (apex / 2));
  const exposure = numberOf(exif.ExposureTime);
  const shutter = exposure ?? given(numberOf(exif.ShutterSpeedValue), (apex) => 2 ** -apex);
  const iso = numberOf(exif.ISO);
  const light =
    aperture && shutter && iso ? Math.log2((100 * aperture ** 2) / shutter / iso) : null;
  return {
    aperture: given(numberOf(aperture), tenths),
    f_number: given(fNumber, tenths),
    iso,
    focal_length: given(numberOf(exif.FocalLength), (length) => `${length.toFixed(1)} mm`),
    flash: labelOf(exif.Flash),
    exposure_time: given(exposure, formatSeconds),
    exposure_mode: labelOf(exif.ExposureMode),
    exposure_compensation: given(numberOf(exif.ExposureCompensation), rounded),
    shutter_speed: given(numberOf(shutter), formatSeconds),
    light_value: given(numberOf(light), tenths),
    metering_mode: labelOf(exif.MeteringMode),
    white_balance: labelOf(exif.WhiteBalance),
    latitude: degreesOf(exif.latitude, 90),
    longitude: degreesOf(exif.longitude, 180),
  };
}

/** A tag may hold any type, a list, or a fraction over zero. */
function numberOf(value: unknown): number | null {
  const first = Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[])[0] : value;
  return typeof first === 'number' && Number.isFinite(first) ? first : null;
}

/** exifr leaves a code that it has no words for as a number. */
function labelOf(value: unknown): string | null {
  return typeof value === 'string' || typeof value === 'number'
    ? String(value).slice(0, 100)
    : null;
}

function degreesOf(value: unknown, max: number): number | null {
  const degrees = numberOf(value);
  return degrees === null || Math.abs(degrees) > max ? null : Number(degrees.toFixed(7));
}

function given<T>(value: number | null, convert: (value: number) => T): T | null {
  return value === null ? null : convert(value);
}

function tenths(value: number): number {
  return Number(value.toFixed(1));
}

/** As photographers write it: a fraction up to a quarter of a second. */
function formatSeconds(seconds: number): string {
  return seconds > 0 && seconds <= 0.25 ? `1/${Math.round(1 / seconds)}` : String(tenths(seconds));
}
