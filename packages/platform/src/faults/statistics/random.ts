const WARM_UP = 15;
const WORD = 2 ** 32;
const RANGE = 2 ** 53;

/**
 * The small fast counting generator (sfc32), with a stream of its own for each sample. So a sample depends on the seed
 * and its id alone, whoever draws it, and a larger campaign begins with the samples of a smaller one.
 */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 1;

  constructor(seed: number, stream: number) {
    this.a = Math.floor(seed / WORD) | 0;
    this.b = seed | 0;
    this.c = stream | 0;
    for (let round = 0; round < WARM_UP; round++) this.word();
  }

  private word(): number {
    const result = (this.a + this.b + this.counter++) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  private wide(): number {
    return (this.word() >>> 11) * WORD + this.word();
  }

  /** In [0, 1). */
  fraction(): number {
    return this.wide() / RANGE;
  }

  /** Exactly uniform in [0, bound). */
  below(bound: number): number {
    const even = RANGE - (RANGE % bound);
    for (;;) {
      const value = this.wide();
      if (value < even) return value % bound;
    }
  }
}
