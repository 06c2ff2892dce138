import {
  formatFilterGraph,
  givesPictures,
  parseFilterGraph,
  takesPictures,
} from '@millrace/assembly';
import type { Encoding, Source } from '@millrace/media';

/** How our picture chain, the user's `filter_complex` and the user's `map` fit together. */
export interface Wiring {
  /** Labels that want the chain's frames, in place of the source's. */
  outlets: string[];
  /** The user's graph, reading from those. */
  graph: string | null;
  maps: string[];
}

export function wire(encoding: Encoding, source: Source): Wiring {
  const outlets: string[] = [];
  const hasChain =
    source.video !== null && encoding.video !== null && encoding.video.codec !== 'copy';
  const isVideo = (name: string): boolean =>
    hasChain &&
    (/^(0:)?[vV](:0)?\??$/.test(name) || name === `0:${source.video?.stream.index ?? ''}`);
  const outlet = (): string => {
    const label = `millrace${outlets.length}`;
    outlets.push(label);
    return label;
  };

  const graph = parseFilterGraph(encoding.graph ?? '');
  for (const chain of graph) {
    for (const [place, filter] of chain.entries()) {
      const wantsVideo = hasChain && takesPictures(filter);
      // ffmpeg gives an input without a label, or with just the file's number, the stream that fits.
      if (wantsVideo && place === 0 && filter.inputs.length === 0) filter.inputs.push('0');
      filter.inputs = filter.inputs.map((name) =>
        isVideo(name) || (wantsVideo && name === '0') ? outlet() : name,
      );
    }
  }
  const drawsVideo = outlets.length > 0 || graph.flat().some(givesPictures);
  const asked = encoding.maps.length > 0 ? encoding.maps : usualMaps(encoding, drawsVideo, graph);
  const maps = asked.flatMap((name) => {
    if (hasChain && name === '0') return [`[${outlet()}]`, '0:a?', '0:s?'];
    return isVideo(name) ? `[${outlet()}]` : name;
  });
  return { outlets, graph: graph.length > 0 ? formatFilterGraph(graph) : null, maps };
}

/** A graph's outputs, where they have no label, go into the file without being named. */
function usualMaps(
  { video, audio }: Encoding,
  drawsVideo: boolean,
  graph: ReturnType<typeof parseFilterGraph>,
): string[] {
  const filters = graph.flat();
  const read = new Set(filters.flatMap(({ inputs }) => inputs));
  const labelled = filters.flatMap(({ outputs }) => outputs).filter((label) => !read.has(label));
  const makesSound = graph.some((chain) => {
    const last = chain.at(-1);
    const isEnd = last && (last.outputs.length === 0 || last.outputs.some((l) => !read.has(l)));
    if (!isEnd) return false;
    if (last.name !== 'concat') return !givesPictures(last);
    return last.options.some(({ key, value }) => key === 'a' && value !== '0');
  });
  return [
    ...(video && !drawsVideo ? ['0:V:0?'] : []),
    ...labelled.map((label) => `[${label}]`),
    ...(audio && !makesSound ? ['0:a:0?'] : []),
  ];
}
