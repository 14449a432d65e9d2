// Sensors and actuators. Each I/O server has a bus of its own, which is wired to its node and its replica's only.

import type { AccessSize, Device, DeviceContext, Machine } from '@faultline/platform/machine';
import {
  CONVERSION_MICROSECONDS,
  FIELD_BUS_BASE,
  FIELD_BUS_LINES,
  LINE_BYTES,
  LineRegister,
  SAMPLE_MICROSECONDS,
} from '../../guest/abi/index.js';
import type { Plan } from '../plan/plan.js';

const NAME = 'mossca-field-bus';

export interface Actuation {
  /** The I/O server's place in the order of boot. */
  readonly bus: number;
  readonly line: number;
  readonly value: number;
  readonly cycle: number;
}

/** What went out to the actuators. */
export function actuationsOf(machine: Machine): Actuation[] {
  return machine.deviceOutput(NAME).map(({ cycle, bytes }) => {
    const [bus, line, value] = new Uint32Array(bytes.slice().buffer);
    return { bus, line, value, cycle };
  });
}

function scramble(value: number): number {
  const product = Math.imul(value ^ (value >>> 15), 0x9e37_79b1);
  return (product ^ (product >>> 13)) >>> 0;
}

/** For each bus and line, the cycle at which its last conversion began. */
export class FieldBus implements Device<Float64Array> {
  readonly name = NAME;
  readonly base = FIELD_BUS_BASE;
  readonly size = FIELD_BUS_LINES * LINE_BYTES;
  readonly node = { name: 'field-bus', properties: { compatible: 'faultline,mossca-field-bus' } };
  state: Float64Array;
  private readonly busesOfHarts = new Map<number, number>();

  constructor(
    private readonly context: DeviceContext,
    private readonly plan: Plan,
  ) {
    const servers = plan.members.filter(({ settings }) => settings.server?.kind === 'io');
    servers.forEach(({ places }, bus) =>
      places.forEach(({ node }) => this.busesOfHarts.set(node.instance.firstHart, bus)),
    );
    this.state = new Float64Array(servers.length * FIELD_BUS_LINES);
  }

  read(offset: number, size: AccessSize): number | undefined {
    const line = this.lineAt(offset, size);
    if (line === undefined) return undefined;
    const began = this.state[line];
    const { cyclesPerMicrosecond } = this.plan;
    const half = (CONVERSION_MICROSECONDS * cyclesPerMicrosecond) / 2;
    const isOver = this.context.cycle >= began + half + (scramble(began) % half);
    const sample = Math.floor(began / (SAMPLE_MICROSECONDS * cyclesPerMicrosecond));
    const register = offset % LINE_BYTES;
    if (register === LineRegister.Convert) return Number(isOver);
    if (register === LineRegister.Input) return isOver ? scramble(scramble(line + 1) + sample) : 0;
    return register === LineRegister.Sample ? sample : undefined;
  }

  write(offset: number, value: number, size: AccessSize): boolean {
    const line = this.lineAt(offset, size);
    if (line === undefined) return false;
    const register = offset % LINE_BYTES;
    if (register === LineRegister.Convert) this.state[line] = this.context.cycle;
    else if (register !== LineRegister.Output) return false;
    else
      this.context.emit(new Uint8Array(Uint32Array.of(line / FIELD_BUS_LINES, line % FIELD_BUS_LINES, value).buffer));
    return true;
  }

  private lineAt(offset: number, size: AccessSize): number | undefined {
    const bus = this.busesOfHarts.get(this.context.hart);
    return bus === undefined || size !== 4 ? undefined : bus * FIELD_BUS_LINES + Math.floor(offset / LINE_BYTES);
  }
}
