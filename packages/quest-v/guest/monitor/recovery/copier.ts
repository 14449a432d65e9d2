import { copyWords, Csr, Interrupt, zeroWords } from '@faultline/platform/guest/monitor';
import { Progress } from '../../abi/index';

/** Copied between two looks at the interrupts, which bounds how long the monitor keeps a VCPU waiting. */
const CHUNK_BYTES = 512;
const ZEROS = 0;
const NO_JOB = 0;
const ANY_INTERRUPT = Interrupt.Supervisor | Interrupt.MachineSoftware | Interrupt.MachineExternal;

/**
 * Makes monitor code preemptible. Each entry to the monitor starts from the top, so a job is written as a plain
 * sequence of copies that is run again from its start, and the copier skips as many bytes as earlier runs have done.
 */
export class Copier {
  private job: u32 = NO_JOB;
  private done: u32 = 0;
  private passed: u32 = 0;
  private isPreempted = false;

  get bytesDone(): u32 {
    return this.done;
  }

  /** `job` is not 0. Whether it is new, and not one that was preempted. */
  begin(job: u32): boolean {
    const isNew = job !== this.job;
    if (isNew) this.done = 0;
    this.job = job;
    this.passed = 0;
    this.isPreempted = false;
    return isNew;
  }

  copy(target: u32, source: u32, bytes: u32): void {
    let offset = this.done - this.passed;
    if (this.isPreempted) return;
    while (offset < bytes && !this.isPreempted) {
      const count = bytes - offset < CHUNK_BYTES ? bytes - offset : CHUNK_BYTES;
      if (source === ZEROS) zeroWords(target + offset, count);
      else copyWords(target + offset, source + offset, count);
      offset += count;
      this.done += count;
      this.isPreempted = (csrRead(Csr.Mip) & ANY_INTERRUPT) !== 0;
    }
    this.passed += bytes;
  }

  zero(target: u32, bytes: u32): void {
    this.copy(target, ZEROS, bytes);
  }

  end(): Progress {
    if (this.isPreempted) return Progress.Preempted;
    this.abandon();
    return Progress.Done;
  }

  abandon(): void {
    this.job = NO_JOB;
  }
}
