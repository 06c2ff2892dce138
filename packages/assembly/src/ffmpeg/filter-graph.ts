/**
 * ffmpeg's filter graph syntax. A user's graph is parsed, judged and then written anew with every
 * special character escaped, so no version of ffmpeg can read it otherwise than we did.
 */

export interface FilterOption {
  /** Null where the value is given by its position. */
  key: string | null;
  value: string;
}

export interface Filter {
  inputs: string[];
  name: string;
  options: FilterOption[];
  outputs: string[];
}

/** Chains of filters. */
export type FilterGraph = Filter[][];

/** Its message is the phrase that follows "expected". */
export class OptionRefusal extends Error {
  override readonly name = 'OptionRefusal';
}

const SPACE = /^[ \n\t\r]$/;

class Scanner {
  private at = 0;

  constructor(private readonly text: string) {}

  get isAtEnd(): boolean {
    this.take(/[ \n\t\r]*/y);
    return this.at === this.text.length;
  }

  /** Passes over a match of a sticky pattern, and gives its first group or else all of it. */
  take(pattern: RegExp): string | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (!match) return null;
    this.at = pattern.lastIndex;
    return match[1] ?? match[0];
  }

  /** As ffmpeg's `av_get_token`: quotes and backslashes protect, and bare space at the ends goes. */
  token(terminators: string): string {
    let token = '';
    let kept = 0;
    while (SPACE.test(this.text.charAt(this.at))) this.at++;
    while (this.at < this.text.length && !terminators.includes(this.text.charAt(this.at))) {
      const shielded = this.take(/\\(.)/sy) ?? this.take(/'([^']*)'?/y);
      const next = shielded ?? this.text.charAt(this.at++);
      token += next;
      if (shielded !== null || !SPACE.test(next)) kept = token.length;
    }
    return token.slice(0, kept);
  }
}

export function parseFilterGraph(text: string): FilterGraph {
  const scanner = new Scanner(text);
  const graph: FilterGraph = [];
  while (!scanner.isAtEnd) {
    const chain: Filter[] = [];
    do chain.push(readFilter(scanner));
    while (scanner.take(/\s*,(?!\s*$)/y));
    graph.push(chain);
    if (scanner.take(/\s*(;|,?\s*$)/y) === null) {
      throw new OptionRefusal('a filter graph with "," or ";" between its filters');
    }
  }
  return graph;
}

function readFilter(scanner: Scanner): Filter {
  const inputs = readLabels(scanner);
  // What follows an `@` only names this use of the filter.
  const [name = ''] = scanner.token('=,;[').split('@');
  if (!/^\w+$/.test(name))
    throw new OptionRefusal('a filter graph in which each filter has a name');
  const options = scanner.take(/=/y) ? readOptions(scanner.token('[],;')) : [];
  return { inputs, name, options, outputs: readLabels(scanner) };
}

function readLabels(scanner: Scanner): string[] {
  const labels: string[] = [];
  const next = (): string | null => scanner.take(/\s*\[([\w:.-]+)\]/y);
  for (let label = next(); label !== null; label = next()) labels.push(label);
  return labels;
}

function readOptions(text: string): FilterOption[] {
  const scanner = new Scanner(text);
  const options: FilterOption[] = [];
  while (!scanner.isAtEnd) {
    options.push({ key: scanner.take(/([\w./-]+)\s*=/y), value: scanner.token(':') });
    scanner.take(/:/y);
  }
  return options;
}

export function formatFilterGraph(graph: FilterGraph): string {
  return graph.map((chain) => chain.map(formatFilter).join(',')).join(';');
}

function formatFilter({ inputs, name, options, outputs }: Filter): string {
  const labels = (names: string[]): string => names.map((label) => `[${label}]`).join('');
  const written = options.map(
    ({ key, value }) => `${key === null ? '' : `${key}=`}${escapeFilterValue(value)}`,
  );
  return `${labels(inputs)}${name}${written.length > 0 ? '=' : ''}${written.join(':')}${labels(outputs)}`;
}

/** Any text as the value of a filter's option: escaped for the option list, then for the graph. */
export function escapeFilterValue(value: string): string {
  const option = value === '' ? "''" : value.replace(/[\\':=\s]/g, '\\$&');
  return option.replace(/[\\'[\],;\s]/g, '\\$&');
}
