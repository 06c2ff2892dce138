import { changed, textOf, type Query } from './address.ts';

/** Gives each link of a playlist the viewer's other parameters, and the proof that `sign` makes. */
export function linkPlaylist(
  playlist: string,
  query: Query,
  sign: (query: Query) => Query,
): string {
  return playlist.replace(/^\?.*$/gm, (link) => {
    const full = changed(query, [...new URLSearchParams(link)]);
    // The asset comes last, since some players go by how a URL ends.
    return `?${textOf([...sign(full), ...full])}`;
  });
}
