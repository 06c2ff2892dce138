import { ffmpeg } from './fixtures.ts';

export function u16(...values: number[]) {
  return Buffer.from(values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]));
}

export function u32(...values: number[]) {
  return Buffer.concat(values.map((value) => u16(value >>> 16, value)));
}

export function bytes(...parts: (Buffer | string | number[])[]) {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

function box(type: string, ...parts) {
  const body = bytes(...parts);
  return bytes(u32(8 + body.length), type, body);
}

function boxIn(mp4: Buffer, type: string) {
  const start = mp4.indexOf(type) - 4;
  return mp4.subarray(start, start + mp4.readUInt32BE(start));
}

/** A 128x64 HEIC: one HEVC frame of this lavfi source, moved from an MP4 into an image item. */
export function heic(source: string, { icc = null, nclxP3 = false, quarterTurns = 0 } = {}) {
  const video =
    '-frames 1 -vf scale=out_range=pc -pix_fmt yuvj420p -c:v libx265 -x265-params log-level=0';
  const mp4 = ffmpeg(`-f lavfi -i ${source} ${video}`, 'mp4');
  const frame = boxIn(mp4, 'mdat');
  const properties = [
    boxIn(mp4, 'hvcC'),
    box('ispe', u32(0, 128, 64)),
    icc ? box('colr', 'prof', icc) : box('colr', 'nclx', u16(nclxP3 ? 12 : 1, 13, 6), [0x80]),
    box('irot', [quarterTurns]),
  ];
  const head = (frameAt: number) =>
    bytes(
      box('ftyp', 'heic', u32(0), 'mif1heic'),
      box(
        'meta',
        u32(0),
        box('hdlr', u32(0, 0), 'pict', u32(0, 0, 0), [0]),
        box('pitm', u32(0), u16(1)),
        box('iloc', u32(0), [0x44, 0], u16(1, 1, 0, 1), u32(frameAt, frame.length - 8)),
        box('iinf', u32(0), u16(1), box('infe', u32(2 << 24), u16(1, 0), 'hvc1\0')),
        box(
          'iprp',
          box('ipco', ...properties),
          box('ipma', u32(0, 1), u16(1), [4, 0x81, 2, 3, 0x84]),
        ),
      ),
    );
  return bytes(head(head(0).length + 8), frame);
}

export function resource(id: number, data: Buffer) {
  return bytes('8BIM', u16(id, 0), u32(data.length), data, Buffer.alloc(data.length % 2));
}

/** An 8x8 RGB Photoshop file in which each channel has one level. */
export function flatPsd(levels: number[], { layerCount = 0, resources = Buffer.alloc(0) } = {}) {
  const header = bytes('8BPS', u16(1, 0, 0, 0, levels.length), u32(8, 8), u16(8, 3), u32(0));
  const layers = layerCount ? bytes(u32(6, 2), u16(layerCount)) : u32(0);
  const planes = levels.map((level) => Buffer.alloc(64, level));
  return bytes(header, u32(resources.length), resources, layers, u16(0), ...planes);
}
