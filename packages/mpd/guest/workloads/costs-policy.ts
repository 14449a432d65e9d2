// Stands in for the policy component, and counts the instructions of merging ten components and splitting them again.

import { Csr, MemoryFigure, memoryUsage, program, reportDecimal, sleep } from '@faultline/platform/guest/lib';
import { changes } from '../policy/kernel-calls';

const COMPONENTS = 10;
const PAUSE_MICROSECONDS = 2000;

function freeFrames(): i32 {
  sleep(PAUSE_MICROSECONDS);
  return memoryUsage(MemoryFigure.FreeKernelFrames);
}

function main(): i32 {
  sleep(5 * PAUSE_MICROSECONDS);
  const isolated = freeFrames();
  let total: u32 = 0;
  for (let component: u32 = 1; component < COMPONENTS; component++) {
    const start = csrRead(Csr.Instret);
    changes.merge(0, component);
    total += csrRead(Csr.Instret) - start;
  }
  reportDecimal('merge', total / (COMPONENTS - 1));
  reportDecimal('frames freed', freeFrames() - isolated);
  total = 0;
  for (let component: u32 = 1; component < COMPONENTS; component++) {
    const start = csrRead(Csr.Instret);
    changes.split(component);
    total += csrRead(Csr.Instret) - start;
  }
  reportDecimal('split', total / (COMPONENTS - 1));
  reportDecimal('frames lost', isolated - freeFrames());
  return 0;
}

program.register(main);
