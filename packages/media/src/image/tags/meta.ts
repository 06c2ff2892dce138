import type { Meta } from '@millrace/assembly';
import { shortened } from '../../text/shortened.ts';
import { readResources, RESOURCE, type TagBlocks } from './blocks.ts';
import { cameraMeta, parseExif, type Exif } from './exif.ts';
import { readIptc } from './iptc.ts';
import { xmpReader } from './xmp.ts';

/** Metadata travels in events and in every status, so a tag can't be of any length. */
const MAX_CHARACTERS = 2000;
const MAX_KEYWORDS = 100;
const MAX_KEYWORD_CHARACTERS = 100;

/** For each key, the XMP property, the IPTC dataset and the EXIF tag, in order of preference. */
const TEXTS: Record<string, { xmp?: string; iptc?: number; exif?: string }> = {
  title: { xmp: 'dc:title', iptc: 5 },
  description: { xmp: 'dc:description', iptc: 120, exif: 'ImageDescription' },
  creator: { xmp: 'dc:creator', iptc: 80, exif: 'Artist' },
  author: { xmp: 'dc:creator', iptc: 80, exif: 'Artist' },
  copyright: { xmp: 'dc:rights', iptc: 116, exif: 'Copyright' },
  copyright_notice: { xmp: 'dc:rights', iptc: 116 },
  location: { xmp: 'Iptc4xmpCore:Location', iptc: 92 },
  city: { xmp: 'photoshop:City', iptc: 90 },
  state: { xmp: 'photoshop:State', iptc: 95 },
  country: { xmp: 'photoshop:Country', iptc: 101 },
  country_code: { xmp: 'Iptc4xmpCore:CountryCode', iptc: 100 },
  device_name: { xmp: 'tiff:Model', exif: 'Model' },
  device_vendor: { xmp: 'tiff:Make', exif: 'Make' },
  device_software: { xmp: 'xmp:CreatorTool', exif: 'Software' },
};
const IPTC_KEYWORDS = 25;

/** For each key, the EXIF tags of the time and of its zone, and then the XMP property. */
const DATES = {
  date_recorded: ['DateTimeOriginal', 'OffsetTimeOriginal', 'photoshop:DateCreated'],
  date_file_created: ['CreateDate', 'OffsetTimeDigitized', 'xmp:CreateDate'],
  date_file_modified: ['ModifyDate', 'OffsetTime', 'xmp:ModifyDate'],
} as const;

const DATE = /^([1-9]\d{3})[:-](\d\d)[:-](\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?)?/;
const ZONE = /(Z|[+-]\d\d:\d\d)$/;

export const NO_TAGS: Meta = describe({}, {});

/** Empty for an image that has none. */
export async function readTags(blocks: TagBlocks): Promise<Meta> {
  if (!(blocks.exif ?? blocks.xmp ?? blocks.iptc ?? blocks.photoshop)) return {};
  return describe(blocks, await parseExif(blocks.exif));
}

function describe(blocks: TagBlocks, exif: Exif): Meta {
  const resources = readResources(blocks.photoshop ?? Buffer.alloc(0));
  const iptc = readIptc(resources.get(RESOURCE.iptc) ?? blocks.iptc);
  const xmp = xmpReader(blocks.xmp);
  const meta: Meta = { has_clipping_path: resources.has(RESOURCE.clippingPath) };
  for (const [key, [time, zone, property]] of Object.entries(DATES)) {
    meta[key] = dateOf(textOf(exif[time]), textOf(exif[zone])) ?? dateOf(textOf(xmp(property)[0]));
  }
  for (const [key, place] of Object.entries(TEXTS)) {
    meta[key] =
      textOf(place.xmp && xmp(place.xmp)[0]) ??
      textOf(place.iptc && iptc.get(place.iptc)?.[0]) ??
      textOf(place.exif && exif[place.exif]);
  }
  const keywords = [xmp('dc:subject'), iptc.get(IPTC_KEYWORDS)].find((list) => list?.length);
  meta.keywords =
    keywords
      ?.slice(0, MAX_KEYWORDS)
      .map((word) => shortened(word.trim(), MAX_KEYWORD_CHARACTERS)) ?? null;
  return { ...meta, ...cameraMeta(exif) };
}

function textOf(value: unknown): string | null {
  if (typeof value !== 'string') return null;
  return shortened(value, MAX_CHARACTERS).replaceAll('\0', ' ').trim() || null;
}

/** As `2020/01/09 12:02:08`, on the camera's clock, with its offset from UTC where that is known. */
function dateOf(text: string | null, zone = text): string | null {
  const [, year, month, day, time = '00:00', seconds = ':00'] = DATE.exec(text ?? '') ?? [];
  if (!year || !month || !day) return null;
  const offset = ZONE.exec(zone ?? '')?.[0].replace('Z', '+00:00') ?? '';
  return `${year}/${month}/${day} ${time}${seconds}${offset}`;
}
