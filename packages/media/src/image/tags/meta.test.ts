import fc from 'fast-check';
import sharp from 'sharp';
import { inspected, picture } from '../../../test/fixtures.ts';
import { bytes, flatPsd, resource, u16 } from '../../../test/images.ts';
import { NO_TAGS, readTags } from './meta.ts';

const metaOf = async (content) => (await inspected('a', await content)).meta;

const EXIF = {
  IFD0: { Make: 'Acme', Model: '1000', Artist: 'Ada', DateTime: '2021:05:06 07:08:09' },
  IFD2: {
    DateTimeOriginal: '2020:01:09 12:02:08',
    OffsetTimeOriginal: '+02:00',
    FNumber: '28/10',
    ExposureTime: '1/125',
    ISOSpeedRatings: '200',
    FocalLength: '42/10',
    ExposureBiasValue: '-1/3',
    Flash: '1',
    MeteringMode: '3',
    ExposureMode: '1',
    WhiteBalance: '0',
  },
  IFD3: {
    GPSLatitudeRef: 'S',
    GPSLatitude: '33/1 30/1 0/1',
    GPSLongitudeRef: 'W',
    GPSLongitude: '70/1 15/1 0/1',
  },
};

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF><rdf:Description
  photoshop:City="K&#xF6;ln" xmp:CreateDate="2019-03-04T05:06:07.5Z">
  <dc:title><rdf:Alt> <rdf:li xml:lang="x-default">007 &amp; 東京</rdf:li> </rdf:Alt></dc:title>
  <dc:subject><rdf:Bag><rdf:li>sea</rdf:li><rdf:li>sky</rdf:li></rdf:Bag></dc:subject>
</rdf:Description></rdf:RDF></x:xmpmeta>`;

const dataset = (number, text) => bytes([0x1c, 2, number], u16(Buffer.byteLength(text)), text);
const IPTC = bytes(dataset(5, 'Größe'), dataset(25, 'a'), dataset(25, 'b'), dataset(116, '© Ada'));
const RESOURCES = bytes(resource(0x404, IPTC), resource(0xbb7, bytes('\x04Path')));
const FROM_IPTC = {
  title: 'Größe',
  keywords: ['a', 'b'],
  copyright_notice: '© Ada',
  has_clipping_path: true,
};

test.each(['jpeg', 'png', 'webp', 'avif'])('a %s gives its EXIF tags', async (format) => {
  expect(await metaOf(picture().withExif(EXIF).toFormat(format).toBuffer())).toMatchObject({
    device_vendor: 'Acme',
    device_name: '1000',
    creator: 'Ada',
    date_recorded: '2020/01/09 12:02:08+02:00',
    date_file_modified: '2021/05/06 07:08:09',
    aperture: 2.8,
    f_number: 2.8,
    exposure_time: '1/125',
    shutter_speed: '1/125',
    iso: 200,
    light_value: 8.9,
    focal_length: '4.2 mm',
    exposure_compensation: -0.333,
    flash: 'Flash fired',
    metering_mode: 'Spot',
    exposure_mode: 'Manual',
    white_balance: 'Auto',
    latitude: -33.5,
    longitude: -70.25,
    has_clipping_path: false,
  });
});

test.each(['jpeg', 'png', 'webp', 'tiff'])('a %s gives its XMP tags', async (format) => {
  expect(await metaOf(picture().withXmp(XMP).toFormat(format).toBuffer())).toMatchObject({
    title: '007 & 東京',
    city: 'Köln',
    keywords: ['sea', 'sky'],
    date_file_created: '2019/03/04 05:06:07+00:00',
  });
});

test("a JPEG and a PSD give IPTC tags and a clipping path from Photoshop's resources", async () => {
  const jpeg = await picture().jpeg().toBuffer();
  const segment = bytes([0xff, 0xed], u16(16 + RESOURCES.length), 'Photoshop 3.0\0', RESOURCES);
  expect(await metaOf(bytes(jpeg.subarray(0, 2), segment, jpeg.subarray(2)))).toMatchObject(
    FROM_IPTC,
  );
  expect(await metaOf(flatPsd([0, 0, 0], { resources: RESOURCES }))).toMatchObject(FROM_IPTC);
});

test('an image without tags has nulls, and no clipping path', async () => {
  const { has_clipping_path: hasPath, ...tags } = NO_TAGS;
  expect([hasPath, new Set(Object.values(tags))]).toEqual([false, new Set([null])]);
  expect(await metaOf(picture().png().toBuffer())).toMatchObject(NO_TAGS);
});

test.each([
  ['width="10" height="5" viewBox="-1, 0 64.5 48"', 64.5, 48],
  ['width="10" height="5"', null, null],
])('an SVG with %s has a view box of %s by %s', async (attributes, width, height) => {
  const content = `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}><svg viewBox="0 0 1 1"/></svg>`;
  expect(await metaOf(content)).toMatchObject({ svgViewBoxWidth: width, svgViewBoxHeight: height });
});

test('however its tags are damaged, each value has the type that clients expect', async () => {
  const { exif } = await sharp(await picture().withExif(EXIF).jpeg().toBuffer()).metadata();
  const numeric = /^(aperture|f_number|iso|light_value|exposure_compensation|latitude|longitude)$/;
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 12 });
  const property = fc.asyncProperty(edits, async (edits) => {
    const blocks = { exif: bytes(exif.subarray(6)), xmp: bytes(XMP), photoshop: bytes(RESOURCES) };
    for (const block of Object.values(blocks))
      for (const [at, byte] of edits) block[at % block.length] = byte;
    const { has_clipping_path: hasPath, keywords, ...rest } = await readTags(blocks);
    expect([
      typeof hasPath,
      ...(keywords ?? []).filter((word) => typeof word !== 'string'),
    ]).toEqual(['boolean']);
    const fits = ([key, value]) =>
      value === null || (numeric.test(key) ? Number.isFinite(value) : typeof value === 'string');
    expect(Object.entries(rest).filter((entry) => !fits(entry))).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
