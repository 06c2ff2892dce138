export type Asset =
  | { kind: 'master' }
  | { kind: 'playlist'; variant: string }
  | { kind: 'segment'; variant: string; index: number };

/** A variant's name may hold slashes itself. */
const ASSET = /^(.+)\/(?:playlist\.m3u8|seg__(0|[1-9]\d{0,8})\.ts)$/s;

/** Null for what names no asset. */
export function readAsset(written: unknown): Asset | null {
  if (written === undefined || written === null || written === '') return { kind: 'master' };
  const [, variant, index] = (typeof written === 'string' ? ASSET.exec(written) : null) ?? [];
  if (variant === undefined) return null;
  if (index === undefined) return { kind: 'playlist', variant };
  return { kind: 'segment', variant, index: Number(index) };
}

export function playlistAsset(variant: string): string {
  return `${variant}/playlist.m3u8`;
}

export function segmentName(index: number): string {
  return `seg__${index}.ts`;
}

export function segmentAsset(variant: string, index: number): string {
  return `${variant}/${segmentName(index)}`;
}
