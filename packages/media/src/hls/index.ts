export * from './clock.ts';
export * from './playlists.ts';
