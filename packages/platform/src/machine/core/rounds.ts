/** A 32-bit hash (the finaliser of MurmurHash3). */
function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85eb_ca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2_ae35);
  return value ^ (value >>> 16);
}

/**
 * Where rounds begin and which hart goes first in each: functions of the seed alone. Lengths vary between three
 * quarters of the longest and all of it, so that no guest loop stays in step with them.
 */
export class Rounds {
  private readonly stride: number;
  private readonly jitter: number;
  private readonly salt: number;

  constructor(
    longestCycles: number,
    seed: number,
    private readonly harts: number,
  ) {
    this.jitter = longestCycles >> 3;
    this.stride = longestCycles - this.jitter;
    this.salt = mix(mix(seed + 1) ^ (seed / 2 ** 32));
  }

  start(round: number): number {
    return round === 0 ? 0 : round * this.stride + ((mix(round ^ this.salt) >>> 8) % (this.jitter + 1));
  }

  firstHart(round: number): number {
    return (mix(~round ^ this.salt) >>> 8) % this.harts;
  }

  containing(cycle: number): number {
    const round = Math.floor(cycle / this.stride);
    return this.start(round) > cycle ? round - 1 : round;
  }
}
