import {
  Graph,
  layout,
  type EdgeLabel,
  type GraphLabel,
  type NodeLabel,
  type Point,
} from '@dagrejs/dagre';
import type { StepNode } from '@millrace/assembly';

export const NODE = { width: 156, height: 76 };
/** Below this, the text of a node is too small to read. */
const MIN_SCALE = 0.75;

export interface Layout {
  width: number;
  height: number;
  scale: number;
  /** The top left corner of each step. */
  places: Map<string, Point>;
  edges: { from: string; to: string; path: string }[];
}

/** Left to right if that fits the width, and else top to bottom if that fits better. */
export function layOut(steps: readonly StepNode[], room: number): Layout {
  const across = layOutAlong('x', steps, room);
  if (across.width * MIN_SCALE <= room) return across;
  const down = layOutAlong('y', steps, room);
  return down.width < across.width ? down : across;
}

function layOutAlong(axis: keyof Point, steps: readonly StepNode[], room: number): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  const ranksep = axis === 'y' ? 32 : room > 800 ? 72 : 36;
  graph.setGraph({ rankdir: axis === 'x' ? 'LR' : 'TB', ranksep, nodesep: 16, edgesep: 24 });
  // Dagre keeps ids as keys of plain objects, and a step may have any name.
  const ids = new Map(steps.map(({ name }, index) => [name, `step${index}`]));
  const links = steps.flatMap(({ name: to, use }) =>
    use.flatMap((from) => {
      const [v, w] = [ids.get(from), ids.get(to)];
      return v && w && v !== w ? [{ from, to, v, w }] : [];
    }),
  );
  for (const id of ids.values()) graph.setNode(id, { ...NODE });
  for (const { v, w } of links) graph.setEdge(v, w, {});
  layout(graph);

  const centreOf = (id: string): Point => {
    const { x = 0, y = 0 } = graph.node(id);
    return { x, y };
  };
  const reach = (axis === 'x' ? NODE.width : NODE.height) / 2;
  const moved = (point: Point, by: number): Point => ({ ...point, [axis]: point[axis] + by });
  const edges = links.map(({ from, to, v, w }) => {
    // Dagre gives a point in each gap, and between those one in each rank that the edge passes.
    const passes = (graph.edge(v, w).points ?? []).slice(1, -1).filter((_, index) => index % 2);
    const lanes = passes.flatMap((point) => [moved(point, -reach), moved(point, reach)]);
    return {
      from,
      to,
      path: curveThrough(axis, [moved(centreOf(v), reach), ...lanes, moved(centreOf(w), -reach)]),
    };
  });
  const places = [...ids].map(([name, id]) => {
    const { x, y } = centreOf(id);
    return [name, { x: x - NODE.width / 2, y: y - NODE.height / 2 }] as const;
  });
  const { width = 0, height = 0 } = graph.graph();
  const scale = Math.max(MIN_SCALE, Math.min(1, room / width));
  return { width, height, scale, places: new Map(places), edges };
}

/** An SVG path that is level with the axis at each point. */
function curveThrough(axis: keyof Point, points: readonly Point[]): string {
  const write = (...all: Point[]): string => all.map(({ x, y }) => `${x},${y}`).join(' ');
  const parts = points.map((point, index) => {
    const last = points[index - 1];
    if (!last) return `M${write(point)}`;
    const middle = { [axis]: (last[axis] + point[axis]) / 2 };
    return `C${write({ ...last, ...middle }, { ...point, ...middle }, point)}`;
  });
  return parts.join('');
}
