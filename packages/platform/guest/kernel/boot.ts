import { BootMode, DEVICE_BASE, SLOT_BYTES } from '../abi/index';
import { ALL_COUNTERS, Csr, Interrupt, leafEntry, Pte, slotOf, zeroWords } from '../common/index';
import { dispatch } from './dispatch';
import { secondaryEntry } from './entry';
import { registerEventHandler } from './events';
import { Attention, type Hart, harts, onlineHarts } from './hart';
import {
  adoptDomains,
  adoptMemory,
  kernelTrapVector,
  onBoot,
  onEarlyBoot,
  onHartServices,
  onHartStart,
  onServiceStart,
} from './hooks';
import { instance } from './instance';
import { openPlic } from './interrupts/plic';
import { frames } from './memory/frame-table';
import { hartStatus, startHart } from './sbi';
import { startWorkload } from './workload';

/** Runs on one hart while the instance's others are stopped. */
export function bootKernel(index: u32, manifest: u32, mode: BootMode): never {
  zeroWords(linkerSymbol('bssStart'), (linkerSymbol('bssEnd') - linkerSymbol('bssStart') + 3) & ~3);
  if (mode === BootMode.Cold) initializePersistentStatics();
  initializeStatics();
  instance.describe(manifest);
  const hart = harts[index];
  setUpHart(hart);
  for (const each of harts) {
    if (hartStatus(each.index) >= 0) onlineHarts.add(each.index);
  }
  onEarlyBoot(mode);

  openPlic();
  if (!adoptMemory()) frames.format();
  onServiceStart(mode);
  onBoot(mode);
  if (!adoptDomains()) startWorkload();

  for (const other of harts) {
    if (other !== hart && other.isOnline) startHart(other.index, addressOf(secondaryEntry));
  }
  return runHart(hart);
}

export function bootSecondary(index: u32): never {
  setUpHart(harts[index]);
  return runHart(harts[index]);
}

function setUpHart(hart: Hart): void {
  setThreadPointer(addressOf(hart));
  csrWrite(Csr.Sscratch, addressOf(hart));
  hart.trapVector = kernelTrapVector();
  csrWrite(Csr.Stvec, hart.trapVector);
  csrWrite(Csr.Scounteren, ALL_COUNTERS);
  csrWrite(Csr.Sie, Interrupt.Supervisor);
  registerEventHandler(hart);
}

function runHart(hart: Hart): never {
  onHartServices(hart);
  onHartStart(hart);
  hart.timers.program();
  hart.request(Attention.All);
  return dispatch(hart);
}

/** Makes the 4 MiB around a device's registers reachable, and gives their address. Only before any domain exists. */
export function mapDevice(physical: u32): u32 {
  const root = fromAddress<Pointer<u32>>(instance.rootTable);
  root[slotOf(DEVICE_BASE + physical)] = leafEntry(physical & ~(SLOT_BYTES - 1), Pte.Read | Pte.Write);
  fenceMappings();
  return DEVICE_BASE + physical;
}
