export type { PieceRecipe } from './command.ts';
export { encodePiece, streamPiece } from './encode.ts';
export { PieceGrid } from './grid.ts';
export { readTimeline, UNINDEXED, type Timeline } from './timeline.ts';
