/** Loudness over one stretch of sound, where 1 is full scale. */
export interface Level {
  peak: number;
  rms: number;
}

const FULL_SCALE = 32_768;
/** With this many buckets to a column, a column's edges are off by a few percent of its width. */
const BUCKETS_PER_COLUMN = 32;

/**
 * Sums up any amount of sound in fixed memory, without knowing its length: whenever the buckets are
 * full, neighbours merge and each covers twice as many samples.
 */
export class Envelope {
  private readonly peaks: Float64Array;
  private readonly energies: Float64Array;
  private bucketSize = 1;
  private total = 0;

  constructor(private readonly columns: number) {
    this.peaks = new Float64Array(columns * BUCKETS_PER_COLUMN);
    this.energies = new Float64Array(columns * BUCKETS_PER_COLUMN);
  }

  get isEmpty(): boolean {
    return this.total === 0;
  }

  add(samples: Int16Array): void {
    for (let next = 0; next < samples.length;) {
      if (this.total === this.bucketSize * this.peaks.length) this.mergeNeighbours();
      const bucket = Math.floor(this.total / this.bucketSize);
      const end = Math.min(samples.length, next + (bucket + 1) * this.bucketSize - this.total);
      let peak = this.peaks[bucket] ?? 0;
      let energy = this.energies[bucket] ?? 0;
      this.total += end - next;
      for (; next < end; next++) {
        const magnitude = Math.abs(samples[next] ?? 0);
        if (magnitude > peak) peak = magnitude;
        energy += magnitude * magnitude;
      }
      this.peaks[bucket] = peak;
      this.energies[bucket] = energy;
    }
  }

  /** One for each column, in order of time. */
  levels(): Level[] {
    const { columns, bucketSize, total } = this;
    const used = Math.ceil(total / bucketSize);
    return Array.from({ length: columns }, (_, column) => {
      const first = Math.floor((column * used) / columns);
      const end = Math.max(first + 1, Math.floor(((column + 1) * used) / columns));
      const count = Math.min(end * bucketSize, total) - first * bucketSize;
      const energy = this.energies.subarray(first, end).reduce((sum, value) => sum + value);
      return {
        peak: Math.max(...this.peaks.subarray(first, end)) / FULL_SCALE,
        rms: Math.sqrt(energy / count) / FULL_SCALE,
      };
    });
  }

  private mergeNeighbours(): void {
    const { peaks, energies } = this;
    const half = peaks.length / 2;
    for (let index = 0; index < half; index++) {
      peaks[index] = Math.max(peaks[2 * index] ?? 0, peaks[2 * index + 1] ?? 0);
      energies[index] = (energies[2 * index] ?? 0) + (energies[2 * index + 1] ?? 0);
    }
    peaks.fill(0, half);
    energies.fill(0, half);
    this.bucketSize *= 2;
  }
}
