import type { Corners } from '@millrace/assembly';
import { MediaError } from './media-file.ts';

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  left: number;
  top: number;
}

export interface Rectangle extends Size, Point {}

export type Position =
  'center' | 'left' | 'right' | `${'top' | 'bottom'}${'' | '-left' | '-right'}`;

export interface ResizeRequest extends Size {
  strategy: 'fit' | 'min_fit' | 'fillcrop' | 'pad' | 'stretch' | 'crop';
  /** Whether a source that is smaller than the box may be enlarged. */
  zoom: boolean;
  /** The part that `fillcrop` and `crop` keep. Absent: the centre. */
  gravity?: Position;
}

/** Scale, cut, then pad: the same three steps for sharp and for ffmpeg, in whole pixels. */
export interface ResizePlan {
  scaled: Size;
  /** The part of `scaled` that is kept. */
  cut: Rectangle;
  /** The size of the result. */
  canvas: Size;
  /** Where the cut lies on the canvas. */
  offset: Point;
}

export function planResize(source: Size, request: ResizeRequest): ResizePlan {
  const { strategy } = request;
  const box = { width: request.width, height: request.height };
  const scaled = scaledSize(source, request);
  const kept = strategy === 'fillcrop' || strategy === 'crop' ? smaller(scaled, box) : scaled;
  const canvas = strategy === 'pad' ? box : kept;
  return {
    scaled,
    cut: { ...place(kept, scaled, request.gravity ?? 'center'), ...kept },
    canvas,
    offset: place(kept, canvas, 'center'),
  };
}

function scaledSize(source: Size, request: ResizeRequest): Size {
  const { width, height, strategy, zoom } = request;
  if (strategy === 'stretch') return zoom ? { width, height } : smaller(source, request);
  const inside = Math.min(width / source.width, height / source.height);
  const covering = Math.max(width / source.width, height / source.height);
  const wanted = {
    fit: inside,
    pad: inside,
    min_fit: covering,
    fillcrop: covering,
    crop: Math.max(1, covering),
  }[strategy];
  return scaleSize(source, zoom ? wanted : Math.min(1, wanted));
}

function smaller(a: Size, b: Size): Size {
  return { width: Math.min(a.width, b.width), height: Math.min(a.height, b.height) };
}

/** Where `inner` starts when it lies at `position` in `outer`. Negative if it is the larger. */
export function place(inner: Size, outer: Size, position: Position): Point {
  const along = (room: number, start: string, end: string): number => {
    if (position.includes(start)) return 0;
    return position.includes(end) ? room : Math.floor(room / 2);
  };
  return {
    left: along(outer.width - inner.width, 'left', 'right'),
    top: along(outer.height - inner.height, 'top', 'bottom'),
  };
}

/** The part of `rectangle` that lies on the canvas, or null if none does. */
export function clip(rectangle: Rectangle, canvas: Size): Rectangle | null {
  const [left, top] = [Math.max(0, rectangle.left), Math.max(0, rectangle.top)];
  const width = Math.min(canvas.width, rectangle.left + rectangle.width) - left;
  const height = Math.min(canvas.height, rectangle.top + rectangle.height) - top;
  return width > 0 && height > 0 ? { left, top, width, height } : null;
}

export function cropRectangle(size: Size, { x1, y1, x2, y2 }: Corners): Rectangle {
  const pixels = (value: number | string, side: number): number =>
    Math.round(typeof value === 'number' ? value : (parseFloat(value) * side) / 100);
  const [left, top] = [pixels(x1 ?? 0, size.width), pixels(y1 ?? 0, size.height)];
  const [right, bottom] = [pixels(x2 ?? '100%', size.width), pixels(y2 ?? '100%', size.height)];
  const kept = clip({ left, top, width: right - left, height: bottom - top }, size);
  if (kept) return kept;
  throw new MediaError(
    `the crop from (${left}, ${top}) to (${right}, ${bottom}) holds none of its ${size.width}x${size.height} pixels`,
  );
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** In whole pixels, and never less than one. */
export function scaleSize({ width, height }: Size, x: number, y = x): Size {
  return {
    width: Math.max(1, Math.round(width * x)),
    height: Math.max(1, Math.round(height * y)),
  };
}
