// Proves that a machine will never do anything again, where the machine itself cannot tell: loops of several
// instructions, such as spinning on a lock that nobody will release.
//
// The proof watches a short stretch. It holds if every running hart comes back to the same pc and registers while no
// memory changes, using only instructions that depend on nothing else, and if no timer or device can interfere.

import { MACHINE_DEFAULTS, PC_REGISTER, type HartView, type Machine, type Observer } from '../../machine/index.js';
import type { System, SystemStop } from '../../system/index.js';
import { instructionClass } from './instruction-class.js';

const LONGEST_LOOP_CYCLES = 128;
/** Watching is slow, so the proof is given up once a hart has run so many instructions outside any loop. */
const PATIENCE_CYCLES = 4 * LONGEST_LOOP_CYCLES;
/** An interrupt that one hart sent to another just before the stretch arrives within so many rounds. */
const ROUNDS_WATCHED = 3;
const Csr = { mstatus: 0x300, mideleg: 0x303, mie: 0x304 };
const Enable = { supervisor: 1 << 1, machine: 1 << 3 };
const TIMER_INTERRUPTS = (1 << 5) | (1 << 7);
const EXTERNAL_INTERRUPTS = (1 << 9) | (1 << 11);

/** The interrupts that would wake the hart or be taken by it. */
function audibleInterrupts(hart: HartView): number {
  const [status, delegated, enabled] = [Csr.mstatus, Csr.mideleg, Csr.mie].map((csr) => hart.readCsr(csr) ?? 0);
  if (hart.status !== 'running') return hart.status === 'waiting' ? enabled : 0;
  const toMachine = hart.privilege < 3 || status & Enable.machine ? ~delegated : 0;
  const toSupervisor = hart.privilege < 1 || (hart.privilege === 1 && status & Enable.supervisor) ? delegated : 0;
  return enabled & (toMachine | toSupervisor);
}

function isIsolated({ config, harts }: Machine): boolean {
  if (config.virtio?.length || config.devices?.length) return false;
  const spontaneous = TIMER_INTERRUPTS | (config.uartInput?.length ? EXTERNAL_INTERRUPTS : 0);
  return harts.every((hart) => !hart.inTransaction && (audibleInterrupts(hart) & spontaneous) === 0);
}

/** Where a hart was, and with which registers. */
class Anchor {
  private readonly registers: number[] = [];

  constructor(
    private readonly hart: HartView,
    private readonly pc: number,
  ) {
    for (let register = 0; register < PC_REGISTER; register++) this.registers.push(hart.readRegister(register));
  }

  isBackAt(pc: number): boolean {
    return pc === this.pc && this.registers.every((value, register) => value === this.hart.readRegister(register));
  }
}

class LoopWatch implements Observer {
  refuted = false;
  /** Harts that have gone round since memory last changed. */
  readonly looping = new Set<number>();
  private readonly anchors = new Map<number, Anchor>();
  /** What each word held after it was last written. */
  private readonly written = new Map<number, string>();
  private readonly strayCycles = new Map<number, number>();
  private unchecked: number[] = [];
  private awaitsAccess = false;

  constructor(private readonly machine: Machine) {}

  refute(): void {
    this.refuted = true;
    this.machine.requestStop();
  }

  /** Finishes with the instruction before. An access that reached no memory went to a device. */
  settle(): void {
    if (this.awaitsAccess) this.refuted = true;
    for (const word of this.unchecked) {
      const content = String(this.machine.readMemory(word, 4));
      if (this.written.get(word) === content) continue;
      this.written.set(word, content);
      this.anchors.clear();
      this.looping.clear();
    }
    this.unchecked = [];
  }

  /** Zero, which is illegal, where there is no memory. */
  private halfwordAt(hart: HartView, address: number): number {
    const physical = hart.translate(address);
    const bytes = physical === undefined ? undefined : this.machine.readMemory(physical, 2);
    return bytes ? bytes[0] | (bytes[1] << 8) : 0;
  }

  instruction(id: number, _cycle: number, pc: number): void {
    this.settle();
    const hart = this.machine.harts[id];
    const kind = instructionClass((offset) => this.halfwordAt(hart, pc + offset));
    if (this.refuted || kind === 'other') return this.refute();
    this.awaitsAccess = kind === 'access';
    if (this.looping.has(id)) return;
    const stray = (this.strayCycles.get(id) ?? 0) + 1;
    if (stray > PATIENCE_CYCLES) return this.refute();
    this.strayCycles.set(id, stray);
    const anchor = this.anchors.get(id);
    if (!anchor) this.anchors.set(id, new Anchor(hart, pc));
    else if (anchor.isBackAt(pc)) this.looping.add(id);
  }

  memoryRead(_hart: number, _cycle: number, _address: number, _length: number, source: string): void {
    if (source === 'device') this.refute();
    if (source === 'data') this.awaitsAccess = false;
  }

  memoryWrite(hart: number, cycle: number, address: number, length: number, source: string): void {
    this.memoryRead(hart, cycle, address, length, source);
    for (let word = address - (address % 4); word < address + length; word += 4) this.unchecked.push(word);
  }
}

/** Runs a little further, to `limitCycles` at most. The reason is `endless` where the proof holds. */
export function tryToProveEndless(system: System, machine: Machine, limitCycles: number): SystemStop | undefined {
  if (!isIsolated(machine)) return undefined;
  const { harts, config } = machine;
  const rounds = harts.length > 1 ? ROUNDS_WATCHED * (config.roundCycles ?? MACHINE_DEFAULTS.roundCycles) : 0;
  const untilCycle = machine.cycle + LONGEST_LOOP_CYCLES + rounds;
  if (untilCycle >= limitCycles) return undefined;
  const watch = new LoopWatch(machine);
  const unlisten = machine.listen({ trap: () => watch.refute(), context: () => watch.refute() });
  machine.observe(watch);
  const stop = system.run(machine, { untilCycle });
  machine.observe(undefined);
  unlisten();
  watch.settle();
  const allLoop = harts.every((hart) => hart.status !== 'running' || watch.looping.has(hart.id));
  return stop.reason === 'cycle' && !watch.refuted && allLoop ? { ...stop, reason: 'endless' } : stop;
}
