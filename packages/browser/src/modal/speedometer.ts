/** Long enough to even out the bursts in which a browser reports progress. */
const WINDOW_MS = 5000;
/** The first bytes only fill buffers, and say nothing of the line. */
const WARM_UP_MS = 300;

interface Sample {
  at: number;
  bytes: number;
}

export class Speedometer {
  private samples: Sample[] = [];

  /** Takes the total so far. Gives bytes a second over the last moments, once it can tell. */
  measure(bytes: number, at: number): number | undefined {
    // A resumed upload goes back to what the server has.
    if (bytes < (this.samples.at(-1)?.bytes ?? 0)) this.samples = [];
    this.samples.push({ at, bytes });
    while (at - (this.samples[1]?.at ?? at) >= WINDOW_MS) this.samples.shift();
    const [first = { at, bytes }] = this.samples;
    if (at - first.at < WARM_UP_MS || bytes === first.bytes) return undefined;
    return (1000 * (bytes - first.bytes)) / (at - first.at);
  }
}
