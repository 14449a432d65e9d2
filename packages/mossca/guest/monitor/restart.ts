// A restart in place, from the kernel's pristine copy.

import { BootMode, type Instance, MACHINE_INSTANCES, recordStep, Scope } from '@faultline/platform/guest/monitor';
import { MAX_RESTARTS, MOSSCA } from '../abi/identity';
import { Step } from '../abi/index';

const restarts = array<u32>(MACHINE_INSTANCES);

/** Counts a restart that the instance asks for by failing. Whether it has one left. */
export function mayRestart(instance: Instance): boolean {
  return atomicAdd(locationOf(restarts[instance.index]), 1) < MAX_RESTARTS;
}

/** On one of the instance's harts, which parks afterwards and so boots the kernel. */
export function restart(instance: Instance): void {
  recordStep(Scope.Instance, MOSSCA, Step.Restart, instance.index);
  instance.stopOrRetireHarts();
  instance.reloadKernel(BootMode.Cold);
  instance.start();
}
