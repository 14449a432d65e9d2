import { now, threads } from '@faultline/platform/guest/kernel';
import { MAX_VCPUS } from '../../abi/index';
import { vcpus } from './table';
import { ticksOf, type Vcpu } from './vcpu';

/** The paper's maximum tolerable delay, T − C, less one budget of each VCPU that may come first. */
function tolerableDelay(vcpu: Vcpu): u32 {
  let demand: u32 = 0;
  for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
    const other = vcpus.at(slot);
    if (other !== null && other.rank <= vcpu.rank) demand += other.parameters.budget;
  }
  return demand < vcpu.parameters.period ? ticksOf(vcpu.parameters.period - demand) : 0;
}

/**
 * For an idle sandbox of one hart: whether each thread that sleeps until a time can bear it if the hart is away for
 * this long from now. 0 stands for a time not known yet, which is taken to be the thread's period.
 */
export function toleratesPause(ticks: u32): boolean {
  const time = now();
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    const vcpu = thread === null ? null : vcpus.of(thread);
    if (thread === null || vcpu === null || !thread.timer.isArmed) continue;
    const end = time + u64(ticks === 0 ? ticksOf(vcpu.parameters.period) : ticks);
    if (end > thread.timer.deadline + u64(tolerableDelay(vcpu))) return false;
  }
  return true;
}
