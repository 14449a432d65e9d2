import type { Machine, TrapEvent } from '../../machine/index.js';

const SUPERVISOR_CALL = 9;
const USER_CALL = 8;
const ILLEGAL_INSTRUCTION = 2;
const CAUSES = 32;
const MAX_EXPECTED = 4096;

/** Counts traps on the host, since a damaged kernel may not live to record its own. */
export class TrapWatch {
  /** The first exception of this run that the golden run does not have, in any mode. */
  first: TrapEvent | undefined;
  /** Likewise, in supervisor or machine mode. */
  firstPrivileged: TrapEvent | undefined;
  /** The last illegal instruction that was not a mere consequence of the trap before it. */
  illegal: TrapEvent | undefined;
  private readonly expected = new Set<number>();
  private learning = true;

  constructor(machine: Machine) {
    let previous: TrapEvent | undefined;
    machine.listen({
      trap: (trap) => {
        if (trap.interrupt || trap.cause === USER_CALL || trap.cause === SUPERVISOR_CALL) return;
        const follows = previous?.hart === trap.hart && trap.cycle - previous.cycle === 1;
        if (trap.cause === ILLEGAL_INSTRUCTION && !follows) this.illegal = trap;
        previous = trap;
        const key = trap.pc * CAUSES + trap.cause;
        if (this.learning && this.expected.size < MAX_EXPECTED) this.expected.add(key);
        if (this.expected.has(key)) return;
        this.first ??= trap;
        if (trap.from !== 0) this.firstPrivileged ??= trap;
      },
    });
  }

  /** Begins a run with faults. The traps of the first run, the golden one, are expected from now on. */
  reset(): void {
    this.learning = false;
    this.first = this.firstPrivileged = this.illegal = undefined;
  }
}
