import { place, scaleSize, type Position, type Rectangle, type Size } from '../resize.ts';

export interface WatermarkRequest {
  position: Position;
  /** In pixels towards the centre; from the centre, to the right and down. */
  offset: { x: number; y: number };
  /** Of the target, where 1 is all of it. Absent: the mark keeps its size. */
  share?: number;
  strategy: 'fit' | 'min_fit' | 'stretch' | 'area';
}

/** The size that a mark is scaled to and where it lies, which may be partly off the target. */
export function planWatermark(target: Size, mark: Size, request: WatermarkRequest): Rectangle {
  const { position, offset } = request;
  const size = sizeOf(target, mark, request);
  const { left, top } = place(size, target, position);
  return {
    ...size,
    left: position.includes('right') ? left - offset.x : left + offset.x,
    top: position.includes('bottom') ? top - offset.y : top + offset.y,
  };
}

function sizeOf(target: Size, mark: Size, { share, strategy }: WatermarkRequest): Size {
  if (share === undefined) return { width: mark.width, height: mark.height };
  if (strategy === 'stretch') return scaleSize(target, share);
  const [byWidth, byHeight] = [target.width / mark.width, target.height / mark.height];
  if (strategy === 'area') return scaleSize(mark, Math.sqrt(share * byWidth * byHeight));
  // A square has no longer side, so the target's shape decides.
  const isWider = mark.width === mark.height ? byWidth < byHeight : mark.width > mark.height;
  const [byLonger, byShorter] = isWider ? [byWidth, byHeight] : [byHeight, byWidth];
  return scaleSize(mark, share * (strategy === 'fit' ? byLonger : byShorter));
}
