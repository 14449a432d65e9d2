/** Bins this fine put a quantile within about 1% of its true value. */
const BINS_PER_DECADE = 100;

/** A weighted distribution of cycle counts, on a logarithmic scale. Zero counts as one. */
export class Latencies {
  total = 0;
  private readonly weights = new Map<number, number>();

  add(cycles: number, weight: number): void {
    const bin = Math.floor(Math.log10(Math.max(1, cycles)) * BINS_PER_DECADE);
    this.weights.set(bin, (this.weights.get(bin) ?? 0) + weight);
    this.total += weight;
  }

  /** The share of the weight that took no more than each number of cycles, in ascending order. */
  cumulative(): { readonly cycles: number; readonly share: number }[] {
    let sum = 0;
    return [...this.weights]
      .sort(([a], [b]) => a - b)
      .map(([bin, weight]) => ({
        cycles: Math.round(10 ** ((bin + 0.5) / BINS_PER_DECADE)),
        share: (sum += weight) / this.total,
      }));
  }

  quantile(share: number): number | undefined {
    return this.cumulative().find((point) => point.share >= share)?.cycles;
  }
}
