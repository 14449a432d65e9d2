import type { OptionValue } from '@faultline/platform/compiler';
import type { ProgramPlace } from '@faultline/platform/system';
import type { Context } from './options.js';
import { channels, migrationGroups, replicaPairs, virtioDevices } from './topology.js';

/** Tables by domain grow in steps of this, so that most scenarios share a compiled kernel. */
const DOMAIN_SLOT_STEP = 16;

/** What the guest's `option` calls need beside the plugin's options. */
export function guestConstants(context: Context, place: ProgramPlace): Record<string, OptionValue> {
  const { options, scenario, settings } = context;
  const choices = {
    followsPosix: options.server === 'posix',
    recoversRemotely: options.recovery === 'remote',
    restartsSystem: options.recovery === 'system',
    copiesDirectly: options.migration === 'direct' && migrationGroups(context).length > 0,
    takesOffers: options.placement === 'offers',
  };
  if (place.kind === 'user') return choices;
  if (place.kind === 'monitor') {
    const [devices, endpoints, replicas] = [
      virtioDevices(context),
      channels(context).flat(),
      replicaPairs(context).flat(),
    ];
    return { ...choices, devices: devices.length, endpoints: endpoints.length, replicas: replicas.length };
  }
  const domains = scenario.domains.filter(({ instance }) => instance === place.instance.name).length;
  return {
    ...choices,
    domainSlots: Math.ceil(domains / DOMAIN_SLOT_STEP) * DOMAIN_SLOT_STEP,
    migrates: migrationGroups(context).length > 0,
    watchesDomains: Object.values(settings.domains).some((domain) => domain?.heartbeat !== undefined),
  };
}
