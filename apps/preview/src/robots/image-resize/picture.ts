import { open } from 'node:fs/promises';
import { join } from 'node:path';
import {
  blameImage,
  loadSharp,
  toPixels,
  withDeadline,
  type Pixels,
  type Size,
} from '@millrace/media';
import type { Sharp, SharpOptions } from 'sharp';
import type { Placement } from '../../picture/pad.ts';
import type { Job } from './job.ts';
import { keepTags } from './tags.ts';

/** A file in libvips' own format is this header, then the rows, then the tags. */
const VIPS_HEADER_BYTES = 64;
/** As much as is worked through between two turns of the event loop. */
const SLICE_BYTES = 1024 * 1024;

/**
 * An image on its way through the steps. sharp runs a pipeline's operations in an order of its own,
 * so a step that must come before the next ones settles the picture. A plain resize never does.
 */
export class Picture {
  constructor(
    readonly image: Sharp,
    /** Of one frame, once the pipeline has run. */
    readonly size: Size,
    private readonly job: Job,
    private readonly isSettled = false,
    /** Where it will lie once it is padded. */
    readonly placement?: Placement,
  ) {}

  with(image: Sharp, size = this.size): Picture {
    return new Picture(image, size, this.job, this.isSettled, this.placement);
  }

  placedOn(placement: Placement): Picture {
    return new Picture(this.image, this.size, this.job, this.isSettled, placement);
  }

  /** Runs the pipeline into a scratch file in 8-bit sRGB, which keeps tags and frames. */
  async settle(): Promise<Picture> {
    const { path, size } = await this.save(this.image);
    return this.reopen(path, size);
  }

  /** sharp would turn a colour that is added to a grey image into grey. */
  async inColor(): Promise<Picture> {
    return this.isSettled || this.job.source.details.space === 'srgb' ? this : this.settle();
  }

  /** Shows `visit` every RGBA row of every frame, from the top. What it changes is kept. */
  async visitRows(visit: (row: Buffer, y: number) => void): Promise<Picture> {
    const { path, size } = await this.save(this.image.ensureAlpha());
    const [rowBytes, rows] = [size.width * 4, size.height * this.job.source.frames];
    const rowsInSlice = Math.ceil(SLICE_BYTES / rowBytes);
    const slice = Buffer.alloc(rowsInSlice * rowBytes);
    const file = await open(path, 'r+');
    try {
      for (let first = 0; first < rows; first += rowsInSlice) {
        this.job.signal.throwIfAborted();
        const count = Math.min(rowsInSlice, rows - first);
        const position = VIPS_HEADER_BYTES + first * rowBytes;
        await file.read(slice, 0, count * rowBytes, position);
        for (let row = 0; row < count; row++) {
          visit(slice.subarray(row * rowBytes, (row + 1) * rowBytes), (first + row) % size.height);
        }
        await file.write(slice, 0, count * rowBytes, position);
      }
    } finally {
      await file.close();
    }
    return this.reopen(path, size);
  }

  /** For operations that would take an animation for one tall picture. */
  async onEachFrame(change: (frame: Sharp) => Sharp | Promise<Sharp>): Promise<Picture> {
    const { frames } = this.job.source;
    if (frames === 1) return this.with(await change(this.image));
    const { data, channels } = await toPixels(this.image);
    const frameBytes = data.length / frames;
    const changed: Pixels[] = [];
    for (let at = 0; at < data.length; at += frameBytes) {
      const raw = { ...this.size, channels };
      const frame = await this.open(data.subarray(at, at + frameBytes), { raw });
      changed.push(await toPixels(await change(frame)));
    }
    const [{ width, height, channels: bands }] = changed as [Pixels];
    const raw = { width, height: height * frames, channels: bands, pageHeight: height };
    const all = Buffer.concat(changed.map((frame) => frame.data));
    return this.reopen(all, { width, height }, { raw });
  }

  private async save(image: Sharp): Promise<{ path: string; size: Size }> {
    const path = join(await this.job.scratch(), 'picture.v');
    const { width, height } = await keepTags(image, this.job).toFile(path).catch(blameImage);
    return { path, size: { width, height: height / this.job.source.frames } };
  }

  private async reopen(
    input: Buffer | string,
    size: Size,
    options?: SharpOptions,
  ): Promise<Picture> {
    const image = await this.open(input, { ...options, pages: this.job.source.frames });
    return new Picture(image, size, this.job, true, this.placement);
  }

  private async open(input: Buffer | string, options: SharpOptions): Promise<Sharp> {
    this.job.signal.throwIfAborted();
    const sharp = await loadSharp();
    return withDeadline(sharp(input, { ...options, limitInputPixels: false }), this.job.limits);
  }
}
