import { PC_REGISTER, type HartView, type Machine } from '../../machine/index.js';
import { BYTE_BITS, type ArmedFault } from './arm.js';

/** The one place where the host changes a guest's state. */
export function strike(machine: Machine, hart: HartView, { fault, register, address = 0, bit }: ArmedFault): void {
  switch (fault.kind) {
    case 'reg':
      if (register === PC_REGISTER) hart.pc = (hart.pc ^ (1 << bit)) >>> 0;
      else hart.writeRegister(register, (hart.readRegister(register) ^ (1 << bit)) >>> 0);
      return;
    case 'mem':
    case 'code':
    case 'burst':
      for (let next = bit; next < bit + ('width' in fault ? fault.width : 1); next++) {
        machine.flipBit(address + Math.floor(next / BYTE_BITS), next % BYTE_BITS);
      }
      return;
    case 'core':
      return hart.stop();
    case 'skip':
      return hart.skip(fault.count ?? 1);
    case 'stuck': {
      const held = { bit, value: fault.value, ...(fault.for !== undefined && { untilCycle: hart.cycle + fault.for }) };
      machine.holdBit(
        register ? { ...held, kind: 'register', hart: hart.id, register } : { ...held, kind: 'memory', address },
      );
    }
  }
}
