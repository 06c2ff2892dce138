import { takesFile, type Source, type Step, type Warning } from '@millrace/assembly';
import {
  compareArrivals,
  groupByOriginal,
  type Arrival,
  type Arrivals,
  type Product,
} from './flow.ts';

/**
 * Sorts the files that reach one step into the inputs of its jobs. A file is held only while its
 * job could still gain an input: a bundle waits for all its sources, any other job for its helpers.
 */
export class StepInbox {
  private readonly openSources: Set<number>;
  private readonly fruitfulSources = new Set<number>();
  private awaitedSources: number;
  private held: Arrival[] = [];
  private helpers: Arrival[] = [];
  private helpersByOriginal = new Map<string, Arrivals>();

  constructor(
    private readonly step: Step,
    private readonly sources: readonly Source[],
  ) {
    this.openSources = new Set(sources.keys());
    this.awaitedSources = sources.filter((source) => this.awaits(source)).length;
  }

  get isClosed(): boolean {
    return this.openSources.size === 0;
  }

  /** Returns the inputs of each job that is ready because of this file. */
  add(sourceIndex: number, product: Product): Arrivals[] {
    const source = this.sources[sourceIndex] as Source;
    if (!takesFile(this.step, source, product.file)) return [];
    this.fruitfulSources.add(sourceIndex);
    (source.helps ? this.helpers : this.held).push({ ...product, source, sourceIndex });
    return this.release();
  }

  /** Returns the inputs of each job that is ready because this source has nothing more. */
  closeSource(sourceIndex: number): Arrivals[] {
    this.openSources.delete(sourceIndex);
    if (!this.awaits(this.sources[sourceIndex] as Source)) return [];
    this.awaitedSources -= 1;
    if (this.awaitedSources === 0) {
      this.helpers.sort(compareArrivals);
      this.helpersByOriginal = groupByOriginal(this.helpers);
    }
    return this.release();
  }

  /** About what the step waited for in vain. */
  warnings(): Warning[] {
    const { name } = this.step.task;
    const barren = this.sources.filter(
      (source, index) => this.awaits(source) && !this.fruitfulSources.has(index),
    );
    if (barren.length === 0) return [];
    const names = [...new Set(barren.map(({ step }) => `"${step}"`))].join(', ');
    const ran = [...this.fruitfulSources].some((index) => !this.sources[index]?.helps);
    const effect = ran ? 'it ran with the files that did arrive' : 'it has no result';
    return [{ message: `Step "${name}" got no file from ${names}, so ${effect}.` }];
  }

  private awaits(source: Source): boolean {
    return this.step.gathers || source.helps;
  }

  private release(): Arrivals[] {
    if (this.awaitedSources > 0) return [];
    const [first, ...rest] = this.held.sort(compareArrivals);
    if (!first) return [];
    const ready: Arrivals = [first, ...rest];
    this.held = [];
    if (!this.step.gathers) return ready.map((arrival) => [arrival, ...this.helpersOf(arrival)]);
    return this.step.byOriginal ? [...groupByOriginal(ready).values()] : [ready];
  }

  private helpersOf({ file }: Arrival): readonly Arrival[] {
    if (!this.step.byOriginal) return this.helpers;
    return this.helpersByOriginal.get(file.original.id) ?? [];
  }
}
