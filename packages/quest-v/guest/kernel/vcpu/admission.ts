// The bound of section 3.1, for each hart: Σ Cᵢ/Tᵢ + Σ (2 − Uⱼ)·Uⱼ ≤ n·(2^(1/n) − 1), for n Main VCPUs.

import { DomainField, type Hart, harts, instance } from '@faultline/platform/guest/kernel';
import { MAX_PERIOD_MICROSECONDS, MAX_VCPUS, MIN_BUDGET_MICROSECONDS, VcpuPolicy } from '../../abi/index';
import type { VcpuParameters } from '../../abi/structures';
import { vcpus } from './table';
import { loadOf, type Vcpu } from './vcpu';

/** By n, rounded down. */
const BOUNDS = table<u32>([
  1_000_000, 1_000_000, 828_427, 779_763, 756_828, 743_491, 734_772, 728_626, 724_061, 720_537, 717_734, 715_451,
  713_557, 711_958, 710_592, 709_411, 708_380,
]);
const MASK_BITS = 32;

export function isValid(parameters: VcpuParameters): boolean {
  if (parameters.policy !== VcpuPolicy.Sporadic && parameters.policy !== VcpuPolicy.Pibs) return false;
  const budget = parameters.budget;
  return (
    budget >= MIN_BUDGET_MICROSECONDS && budget <= parameters.period && parameters.period <= MAX_PERIOD_MICROSECONDS
  );
}

/** The least loaded hart that the mask and the domain allow and that stays within the bound, or -1. */
export function admit(parameters: VcpuParameters, domain: u32, replaced: Vcpu | null): i32 {
  const own = loadOf(parameters);
  let best: i32 = -1;
  let leastLoad: u32 = 0;
  for (const hart of harts) {
    if (!isAllowed(hart, parameters.mask, domain)) continue;
    let load = own;
    let mainCount = u32(parameters.policy === VcpuPolicy.Sporadic);
    for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
      const other = vcpus.at(slot);
      if (other === null || other === replaced || other.hart !== hart.index) continue;
      load += other.load;
      mainCount += u32(other.parameters.policy === VcpuPolicy.Sporadic);
    }
    if (mainCount > MAX_VCPUS || load > BOUNDS[mainCount] || (best >= 0 && load >= leastLoad)) continue;
    best = hart.index;
    leastLoad = load;
  }
  return best;
}

function isAllowed(hart: Hart, mask: u32, domain: u32): boolean {
  const id = instance.firstHart + hart.index;
  const affinity = instance.domainManifest(domain)[DomainField.AffinityLow + hart.index / MASK_BITS];
  if (!hart.isOnline || ((affinity >> (hart.index % MASK_BITS)) & 1) === 0) return false;
  return mask === 0 || (id < MASK_BITS && ((mask >> id) & 1) !== 0);
}
