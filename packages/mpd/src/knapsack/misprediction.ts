// The correction for mispredicted costs (sections 4.1.6 and 4.2.2). Without it, a policy whose estimates are below half
// the real cost overshoots further with each step.

/** The most by which one observation changes the factor. */
const MOST_CHANGE = 0.3;
/** A change of surplus this large, as a share of the target, counts in full. Smaller ones are mostly noise. */
const TELLING_SHARE = 0.1;

/** Learns, for one task, by what factor estimates of the cost of isolation exceed the real cost. */
export class MispredictionEstimator {
  private estimate = 1;
  private previousSurplus: number | undefined;

  /** `target` is the task's target resource usage. */
  constructor(private readonly target: number) {}

  get factor(): number {
    return this.estimate;
  }

  /**
   * Takes the surplus measured since the last reconfiguration, and gives the one to hand to a solver, in the units of
   * its estimates.
   */
  correct(surplus: number): number {
    const previous = this.previousSurplus;
    if (previous !== undefined && previous !== surplus) {
      // Equation 4.7 gives the error that was left after the last correction.
      const residual = previous / (previous - surplus);
      const weight = Math.min(1, Math.abs(previous - surplus) / (TELLING_SHARE * this.target));
      if (residual > 0) this.estimate *= 1 + weight * Math.max(-MOST_CHANGE, Math.min(MOST_CHANGE, residual - 1));
    }
    this.previousSurplus = surplus;
    return surplus * this.estimate;
  }
}
