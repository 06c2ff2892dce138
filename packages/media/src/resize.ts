export interface Size {
  width: number;
  height: number;
}

export interface Rectangle extends Size {
  left: number;
  top: number;
}

export interface ResizeRequest extends Size {
  strategy: 'fit' | 'min_fit' | 'fillcrop' | 'pad' | 'stretch' | 'crop';
  /** Whether a source that is smaller than the box may be enlarged. */
  zoom: boolean;
}

/** Scale, cut, then pad: the same three steps for sharp and for ffmpeg, in whole pixels. */
export interface ResizePlan {
  scaled: Size;
  /** The part of `scaled` that is kept. */
  cut: Rectangle;
  /** The size of the result. */
  canvas: Size;
  /** Where the cut lies on the canvas. */
  offset: { left: number; top: number };
}

export function planResize(source: Size, request: ResizeRequest): ResizePlan {
  const { strategy } = request;
  const box = { width: request.width, height: request.height };
  const scaled = scaledSize(source, request);
  const kept = strategy === 'fillcrop' || strategy === 'crop' ? smaller(scaled, box) : scaled;
  const canvas = strategy === 'pad' ? box : kept;
  return {
    scaled,
    cut: { ...centred(kept, scaled), ...kept },
    canvas,
    offset: centred(kept, canvas),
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
  const factor = zoom ? wanted : Math.min(1, wanted);
  return {
    width: Math.max(1, Math.round(source.width * factor)),
    height: Math.max(1, Math.round(source.height * factor)),
  };
}

function smaller(a: Size, b: Size): Size {
  return { width: Math.min(a.width, b.width), height: Math.min(a.height, b.height) };
}

function centred(inner: Size, outer: Size): { left: number; top: number } {
  return {
    left: Math.floor((outer.width - inner.width) / 2),
    top: Math.floor((outer.height - inner.height) / 2),
  };
}
