import {
  decodeImage,
  embeddedImage,
  type Pixels,
  type ResizePlan,
  type ResizeRequest,
} from '@millrace/media';
import type { RobotRun } from '@millrace/worker';
import type { Params } from './strategy.ts';

export function requestOf({ width, height, resize_strategy, zoom }: Params): ResizeRequest {
  return { width, height, strategy: resize_strategy, zoom };
}

/** Brings a picture that is in memory, such as a cover or a screenshot, to the preview's size. */
export async function resizeEmbedded(
  content: Buffer,
  { params, limits, signal, scratch }: RobotRun<Params>,
): Promise<{ pixels: Pixels; plan: ResizePlan }> {
  return decodeImage(await embeddedImage(content, scratch), requestOf(params), limits, signal);
}
