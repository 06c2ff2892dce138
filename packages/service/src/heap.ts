import { setFlagsFromString } from 'node:v8';

/**
 * V8 counts the buffers of uploads towards its heap's limit, and after a quiet spell it sets that
 * limit only a few megabytes above what is live. It then marks the whole heap for every third photo,
 * which doubles what an upload costs. With this much room, spent buffers go in the quick collections.
 */
export function leaveRoomForBuffers(): void {
  setFlagsFromString('--heap-growing-percent=150');
}
