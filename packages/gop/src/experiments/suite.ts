// The kernel tests, each tuned by the 1% rule, and the campaign that every figure uses.
import type { CampaignLaboratory, CampaignOptions, CampaignSummary } from '@faultline/platform/faults';
import type { System } from '@faultline/platform/system';
import { cheapClasses, type ClassCost, type Settings, Subject } from '../tuning.js';

/** The paper calls a benchmark long from 10 million cycles on. */
const LONG = ['philosophers', 'mailbox', 'threads', 'timeout'];
export const SHORT = ['release', 'sync', 'semaphore', 'mutex', 'inheritance'];
const ONE_PERCENT = 0.01;
/** Few bits of the kernel's memory matter, and pruning skips most of the others. */
const SAMPLES = { full: 5000, quick: 1000 };
/** Each class that is measured takes a build. */
const QUICK_CLASSES = 'Thread,TrapFrame,Domain,Hart,Link,List';

export class Benchmark {
  private costs: Promise<ClassCost[]> | undefined;

  constructor(
    readonly subject: Subject,
    /** The classes that tuning considers. */
    private readonly candidates: Settings,
  ) {}

  classCosts(): Promise<ClassCost[]> {
    return (this.costs ??= this.subject.classCosts(this.candidates));
  }

  /** Where all classes together stay under the limit each of them does, and nothing needs measuring. */
  async tunedClasses(): Promise<string[]> {
    const { subject } = this;
    if (subject.overheadOf(await subject.build({})).cycles < ONE_PERCENT) return subject.wovenClasses({});
    return cheapClasses(await this.classCosts(), ONE_PERCENT);
  }
}

/** Remembers what one experiment has measured for the next. */
export class Suite {
  private static readonly suites = new WeakMap<CampaignLaboratory, Suite>();
  private readonly benchmarks = new Map<string, Benchmark>();
  private readonly campaigns = new Map<string, CampaignSummary>();

  private constructor(readonly laboratory: CampaignLaboratory) {}

  static of(laboratory: CampaignLaboratory): Suite {
    const suite = Suite.suites.get(laboratory) ?? new Suite(laboratory);
    Suite.suites.set(laboratory, suite);
    return suite;
  }

  /** The tests' kernels are laid out alike, so with one seed they would be hit alike, and their sum's interval too narrow. */
  settingsFor({ image }: System): CampaignOptions {
    const seed = 1 + [...LONG, ...SHORT].findIndex((name) => image.name === `gop/${name}`);
    return { faults: 'mem', where: 'kernel', samples: this.laboratory.quick ? SAMPLES.quick : SAMPLES.full, seed };
  }

  /** A quick run takes two long tests, which need no tuning class by class. */
  get names(): string[] {
    return this.laboratory.quick ? ['mailbox', 'threads'] : [...LONG, ...SHORT];
  }

  async benchmark(name: string): Promise<Benchmark> {
    const { laboratory } = this;
    const candidates = laboratory.quick ? { classes: QUICK_CLASSES } : {};
    const benchmark =
      this.benchmarks.get(name) ?? new Benchmark(await Subject.open(laboratory, `gop/${name}`), candidates);
    this.benchmarks.set(name, benchmark);
    return benchmark;
  }

  async campaign(system: System, label: string): Promise<CampaignSummary> {
    this.laboratory.progress(`${system.image.name}: ${label}`);
    const summary =
      this.campaigns.get(system.image.hash) ?? (await this.laboratory.campaign(system, this.settingsFor(system)));
    this.campaigns.set(system.image.hash, summary);
    return summary;
  }
}
