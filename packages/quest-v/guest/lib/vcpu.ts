import type { Status } from '@faultline/platform/guest/lib';
import { Call, VcpuPolicy } from '../abi/index';
import type { VcpuParameters } from '../abi/structures';
import { callKernel } from './call';

const DEFAULT_BUDGET_MICROSECONDS = 100;
const DEFAULT_PERIOD_MICROSECONDS = 1000;

/** Gives its id, or `Denied` if it is not admitted. `null` is a Main VCPU with a tenth of a hart. Privileged. */
export function createVcpu(parameters: VcpuParameters | null): i32 {
  if (parameters === null) {
    return callKernel(Call.VcpuCreate, VcpuPolicy.Sporadic, DEFAULT_BUDGET_MICROSECONDS, DEFAULT_PERIOD_MICROSECONDS);
  }
  return callKernel(Call.VcpuCreate, parameters.policy, parameters.budget, parameters.period, parameters.mask);
}

/** `Busy` while a thread is bound to it. With `force`, such a thread's domain is ended instead. Privileged. */
export function destroyVcpu(id: u32, force = false): Status {
  return callKernel(Call.VcpuDestroy, id, u32(force)) as Status;
}

/** If this sandbox cannot meet them and the domain can migrate, the call returns in one that can. Privileged. */
export function setVcpuParameters(parameters: VcpuParameters): Status {
  return callKernel(
    Call.VcpuSetParameters,
    parameters.id,
    parameters.budget,
    parameters.period,
    parameters.mask,
  ) as Status;
}

/** Each call by a thread describes the domain's next VCPU, and after the last the first again. */
export function getVcpuParameters(parameters: VcpuParameters): Status {
  return callKernel(Call.VcpuGetParameters, addressOf(parameters)) as Status;
}

export function bindToVcpu(id: u32): Status {
  return callKernel(Call.VcpuBind, id) as Status;
}

/** Before asking a driver domain for something: lends it the priority of the caller's VCPU. */
export function announceIo(driver: u32): Status {
  return callKernel(Call.IoRequest, driver) as Status;
}

/** Shows that the domain is alive. Gives the number of recoveries that it, or its sandbox, has been through. */
export function heartbeat(): u32 {
  return u32(callKernel(Call.Heartbeat));
}
