import type { Device, DeviceContext } from '../api/device.js';
import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { Word } from '../core/layout.js';
import { Irq } from '../isa/privileged.js';
import { deviceRead, deviceWrite } from '../memory/direct.js';
import type { Plic } from './plic.js';

/** A device's window on the machine. Numbers that a guest could have chosen, and that name nothing, are ignored. */
class Context implements DeviceContext {
  device: Device | undefined;
  private readonly target: number;

  constructor(
    private readonly core: Core,
    private readonly plic: Plic,
  ) {
    this.target = core.events.addTarget((payload) => this.device?.event?.(payload));
  }

  get harts(): number {
    return this.core.harts.length;
  }

  get clockHz(): number {
    return this.core.settings.clockHz;
  }

  get hart(): number {
    return this.core.current.id;
  }

  get cycle(): number {
    return this.core.current.cycle;
  }

  get privilege(): number {
    return this.core.current.words[Word.Privilege];
  }

  schedule(cycle: number, payload?: unknown, id = this.hart): void {
    const hart: Hart | undefined = this.core.harts[id];
    if (hart) this.core.events.schedule(this.target, hart, cycle, payload);
  }

  cancel(matches?: (payload: unknown) => boolean): void {
    this.core.events.cancel(this.target, matches);
  }

  setIrq(source: number, high: boolean): void {
    this.plic.setLevel(source, high);
  }

  interruptHart(id: number): void {
    const hart: Hart | undefined = this.core.harts[id];
    hart?.setPending(Irq.SupervisorSoftware, true);
    this.core.attention = true;
  }

  readMemory(address: number, length: number): Uint8Array | undefined {
    return deviceRead(this.core, address, length);
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    return deviceWrite(this.core, address, bytes);
  }

  stopHart(id: number): void {
    const hart: Hart | undefined = this.core.harts[id];
    if (hart) this.core.stopHart(hart);
  }

  emit(bytes: Uint8Array): void {
    if (this.device) this.core.outputs.emit(this.device.name, bytes);
  }
}

export function attachDevice<D extends Device>(core: Core, plic: Plic, create: (context: DeviceContext) => D): D {
  const context = new Context(core, plic);
  const device = create(context);
  context.device = device;
  core.bus.attach(device);
  return device;
}
