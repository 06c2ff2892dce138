export * from './errors.ts';
export * from './events.ts';
export * from './ffmpeg/index.ts';
export * from './file.ts';
export * from './ids.ts';
export { bindSteps, type Binding } from './instructions/bind-steps.ts';
export { outputParamsSchema } from './instructions/common-params.ts';
export * from './instructions/evaluate.ts';
export type { LinkedStep } from './instructions/graph.ts';
export * from './instructions/json-schema.ts';
export * from './instructions/json.ts';
export {
  formatPath,
  formatProblem,
  throwIfErrors,
  type JsonPath,
  type Problem,
} from './instructions/problem.ts';
export * from './instructions/read-instructions.ts';
export { checkParams, validationCodeOf, withoutAbsent } from './instructions/robot-params.ts';
export { check, under } from './instructions/schema-problems.ts';
export * from './instructions/merge.ts';
export * from './instructions/options.ts';
export * from './job.ts';
export * from './notification.ts';
export type { AudioParams } from './robots/audio-params.ts';
export * from './robots/catalogue.ts';
export * from './robots/definition.ts';
export type { SortOrder, TransitionParams } from './robots/join-params.ts';
export * from './robots/registry.ts';
export { flag, integer, text } from './robots/params.ts';
export type { EncodingParams } from './robots/ffmpeg-params.ts';
export type { Corners } from './robots/resize-params.ts';
export * from './robots/s3-vendors.ts';
export type { VariantParams } from './robots/video-ondemand.ts';
export type { PictureParams, VideoWatermarkParams } from './robots/video-params.ts';
export type { WatermarkParams } from './robots/watermark-params.ts';
export { ExecutionProgress } from './status/execution-progress.ts';
export { uploadProgressOf } from './status/figures.ts';
export { readTusMetadata, resultAt, uploadAt, type Describe } from './status/files.ts';
export * from './status/history.ts';
export * from './status/render.ts';
export * from './status/status.ts';
export * from './status/steps.ts';
export * from './status/summary.ts';
export * from './step.ts';
export * from './text.ts';
