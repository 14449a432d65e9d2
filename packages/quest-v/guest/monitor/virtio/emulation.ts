// A driver's access to its device's registers is a PMP fault, which the monitor carries out on the sandbox's port.
// So any driver works as it is, and none can go round the checks.

import {
  addressOfEntry,
  Csr,
  type Instance,
  type MonitorHart,
  PAGE_BYTES,
  PAGE_SHIFT,
  pageInSlot,
  Pte,
  Reg,
  SLOT_BYTES,
  slotOf,
  VirtioRegister,
} from '@faultline/platform/guest/monitor';
import { sandboxOf } from '../sandbox';
import { portAt } from './devices';
import type { Port } from './port';

const LOAD_OPCODE = 0x03;
const STORE_OPCODE = 0x23;
const OPCODE_MASK = 0x7f;
const COMPRESSED_MASK = 0xe003;
const COMPRESSED_LOAD = 0x4000;
const COMPRESSED_STORE = 0xc000;
const FIRST_COMPRESSED_REGISTER = 8;
/** In `funct3`. */
const WIDTH_WORD = 2;
const WIDTH_UNSIGNED = 4;

/** The physical address, or 0. It follows no table outside the sandbox. */
function translate(owner: Instance, address: u32): u32 {
  const root = csrRead(Csr.Satp) << PAGE_SHIFT;
  if (!owner.ownsMemory(root, PAGE_BYTES)) return 0;
  const outer = load32(root + slotOf(address) * 4);
  if ((outer & (Pte.Read | Pte.Execute)) !== 0) return addressOfEntry(outer) + (address % SLOT_BYTES);
  if (!owner.ownsMemory(addressOfEntry(outer), PAGE_BYTES)) return 0;
  return addressOfEntry(load32(addressOfEntry(outer) + pageInSlot(address) * 4)) + (address % PAGE_BYTES);
}

function fetchHalf(owner: Instance, address: u32): u32 {
  const physical = translate(owner, address);
  return owner.ownsMemory(physical, 2) ? load16(physical) : 0;
}

/** Whether the faulting instruction was a valid access to one of the sandbox's devices, which has now been made. */
export function emulateAccess(hart: MonitorHart): boolean {
  const physical = translate(hart.instance, csrRead(Csr.Mtval));
  const port = portAt(sandboxOf(hart), physical);
  const offset = physical % PAGE_BYTES;
  if (port === null || offset >= VirtioRegister.End) return false;

  const registers = hart.frame.registers;
  const pc = registers[Reg.Pc];
  let instruction = fetchHalf(hart.instance, pc);
  const isCompressed = (instruction & 3) !== 3;
  let isDone = false;
  if (isCompressed) {
    const register = FIRST_COMPRESSED_REGISTER + ((instruction >> 2) & 7);
    if ((instruction & COMPRESSED_MASK) === COMPRESSED_LOAD) isDone = load(hart, port, offset, WIDTH_WORD, register);
    if ((instruction & COMPRESSED_MASK) === COMPRESSED_STORE) isDone = store(hart, port, offset, WIDTH_WORD, register);
  } else {
    instruction |= fetchHalf(hart.instance, pc + 2) << 16;
    const width = (instruction >> 12) & 7;
    if ((instruction & OPCODE_MASK) === LOAD_OPCODE) isDone = load(hart, port, offset, width, (instruction >> 7) & 31);
    if ((instruction & OPCODE_MASK) === STORE_OPCODE)
      isDone = store(hart, port, offset, width, (instruction >> 20) & 31);
  }
  if (isDone) registers[Reg.Pc] = pc + (isCompressed ? 2 : 4);
  return isDone;
}

function load(hart: MonitorHart, port: Port, offset: u32, width: u32, register: u32): boolean {
  const bytes = u32(1) << (width & 3);
  if (offset % bytes !== 0) return false;
  if (offset === VirtioRegister.InterruptStatus && !port.exchange(0)) return false;
  const unused = 32 - bytes * 8;
  const top = (port.read(offset & ~3) >> ((offset % 4) * 8)) << unused;
  // The frame keeps `pc` where the zero register would be.
  if (register !== 0)
    hart.frame.registers[register] = (width & WIDTH_UNSIGNED) === 0 ? u32(i32(top) >> unused) : top >> unused;
  return true;
}

function store(hart: MonitorHart, port: Port, offset: u32, width: u32, register: u32): boolean {
  return (
    width === WIDTH_WORD && offset % 4 === 0 && port.write(offset, register === 0 ? 0 : hart.frame.registers[register])
  );
}
