export { PIECE_CLOCK_OFFSET_SECONDS, type PieceRecipe } from './command.ts';
export { encodePiece, streamPiece } from './encode.ts';
export { PieceGrid } from './grid.ts';
export { frameRateOf, perSecond, type FrameRate } from './rate.ts';
export { readTimeline, UNINDEXED, type Timeline } from './timeline.ts';
export { TRANSPORT_STREAM_OPTIONS } from './transport-stream.ts';
