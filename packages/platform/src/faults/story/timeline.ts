import type { ContextEvent, Machine } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import { modeName, modeOf } from '../space/moments.js';

/** Over all harts. Perfetto opens this many with ease. */
const MAX_SLICES = 1_000_000;
export const UNRECORDED = '(not recorded)';

/** What one hart does from `start` until its next slice. */
export interface Slice {
  readonly start: number;
  readonly mode: 'user' | 'kernel' | 'monitor' | 'idle' | 'stopped';
  /** The domain, or else the mode. */
  readonly name: string;
}

/** Records what each hart runs. Give `attach` to a run as `onStart`. */
export class Timeline {
  /** By hart. */
  readonly slices: Slice[][] = [];
  private count = 0;

  constructor(readonly system: System) {}

  readonly attach = (machine: Machine): void => {
    const record = (event: Omit<ContextEvent, 'satp'>): void => {
      const slices = (this.slices[event.hart] ??= []);
      const mode = event.status === 'stopped' ? 'stopped' : modeOf(event);
      const name = this.count < MAX_SLICES ? this.nameOf(machine, event.hart, mode) : UNRECORDED;
      if (slices.at(-1)?.start === event.cycle) slices.pop();
      if (slices.at(-1)?.name === name) return;
      slices.push({ start: event.cycle, mode, name });
      this.count++;
    };
    for (const { id, cycle, privilege, status } of machine.harts) record({ hart: id, cycle, privilege, status });
    machine.listen({ context: record });
  };

  /** Each slice of a hart with its end, as far as `endCycle`. */
  *spans(hart: number, endCycle: number): Generator<Slice & { readonly end: number }> {
    const slices = this.slices[hart];
    for (let index = 0; index < slices.length && slices[index].start < endCycle; index++) {
      yield { ...slices[index], end: Math.min(slices[index + 1]?.start ?? endCycle, endCycle) };
    }
  }

  private nameOf(machine: Machine, id: number, mode: Slice['mode']): string {
    if (this.system.scenario.firmware || mode !== 'user') return modeName(this.system, mode);
    const hart = machine.harts[id];
    return this.system.domainAt(hart.pc, id, hart.translate(hart.pc))?.name ?? mode;
  }
}
