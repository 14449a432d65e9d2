// The admission test of section 3.1, as the kernel makes it, so that a scenario that cannot be scheduled is refused
// before it runs.

import { InputError } from '@faultline/platform/support';
import type { Instance } from '@faultline/platform/system';
import { FULL_LOAD, MAX_VCPUS } from '../guest/abi/index.js';
import type { Context } from './options.js';
import type { VcpuSettings } from './settings.js';
import { domainsOf, migrationGroups, settingsOf } from './topology.js';

function loadOf({ kind, budget, period }: VcpuSettings): number {
  const share = Math.ceil((budget * FULL_LOAD) / period);
  return kind === 'io' ? 2 * share - Math.floor((share * share) / FULL_LOAD) : share;
}

function totalLoad(vcpus: readonly VcpuSettings[]): number {
  return vcpus.reduce((sum, vcpu) => sum + loadOf(vcpu), 0);
}

function boundOf(vcpus: readonly VcpuSettings[]): number {
  const mainCount = Math.max(1, vcpus.filter(({ kind }) => kind !== 'io').length);
  return Math.floor(FULL_LOAD * mainCount * (2 ** (1 / mainCount) - 1));
}

/** Whether these VCPUs can share one hart: Σ Cᵢ/Tᵢ + Σ (2 − Uⱼ)·Uⱼ ≤ n·(2^(1/n) − 1). */
export function isAdmissible(vcpus: readonly VcpuSettings[]): boolean {
  return vcpus.length <= MAX_VCPUS && totalLoad(vcpus) <= boundOf(vcpus);
}

function percent(load: number): string {
  return `${((100 * load) / FULL_LOAD).toFixed(1)}%`;
}

/** A domain that can migrate is left out, since it goes elsewhere if it does not fit. */
export function checkAdmission(context: Context, instance: Instance): void {
  const migrants = migrationGroups(context).flat();
  const harts = Array.from({ length: instance.harts }, (): VcpuSettings[] => []);
  for (const domain of domainsOf(context, instance)) {
    const vcpu = settingsOf(context, domain)?.vcpu;
    if (!vcpu || migrants.includes(domain)) continue;
    const allowed = domain.harts.filter((hart) => vcpu.harts?.includes(instance.firstHart + hart) ?? true);
    const candidates = allowed.map((hart) => harts[hart]).sort((a, b) => totalLoad(a) - totalLoad(b));
    const subject = `the VCPU of "${domain.name}"`;
    if (candidates.length === 0)
      throw new InputError(`${subject} allows none of the harts that its domain has in ${instance.name}`);
    if (harts.flat().length === MAX_VCPUS)
      throw new InputError(`${subject} is one too many: a sandbox may have ${MAX_VCPUS}`);
    const chosen = candidates.find((others) => isAdmissible([...others, vcpu]));
    if (!chosen) {
      const all = [...candidates[0], vcpu];
      throw new InputError(
        `${subject} is not admitted: it would load a hart of ${instance.name} to ${percent(totalLoad(all))}, ` +
          `and the bound for those ${all.length} VCPUs is ${percent(boundOf(all))}`,
      );
    }
    chosen.push(vcpu);
  }
}
