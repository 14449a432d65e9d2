import { insist } from '@faultline/platform/support';
import type { Domain, Instance } from '@faultline/platform/system';
import { MAX_PAGE_RULES, MAX_SHARERS } from '../guest/abi/index.js';
import { checkAdmission } from './admission.js';
import type { Context } from './options.js';
import {
  channels,
  domainNamed,
  migrationGroups,
  type Pair,
  rawDevicePages,
  replicaPairs,
  settingsOf,
  virtioDevices,
} from './topology.js';

function checkStandby(context: Context, [original, standby]: Pair, role: string): void {
  const subject = `"${standby.name}" is a ${role} of "${original.name}"`;
  const { replicaOf, berthOf } = context.settings.domains[original.name] ?? {};
  insist(replicaOf === undefined && berthOf === undefined, `${subject}, which is itself a replica or a berth`);
  insist(standby.instance !== original.instance, `${subject}, so it must be in another sandbox`);
  insist(original.start && !standby.start, `${subject}, so it needs "start: false", and "${original.name}" must start`);
}

function checkReplicas(context: Context): void {
  const pairs = replicaPairs(context);
  const migrants = migrationGroups(context).flat();
  for (const pair of pairs) {
    checkStandby(context, pair, 'replica');
    const [service] = pair;
    insist(pairs.filter(([other]) => other === service).length === 1, `"${service.name}" may have only one replica`);
    insist(
      !pair.some((domain) => migrants.includes(domain)),
      `"${service.name}" cannot both migrate and have a replica`,
    );
  }
}

function checkGroup(context: Context, group: readonly Domain[]): void {
  const [original, ...berths] = group;
  const vcpu = settingsOf(context, original)?.vcpu;
  insist(vcpu && vcpu.kind !== 'io', `"${original.name}" has a berth, so it needs a Main VCPU`);
  insist(original.slot !== undefined, `"${original.name}" has a berth, so it needs a "slot", which its berths repeat`);
  insist(
    new Set(group.map(({ instance }) => instance)).size === group.length,
    `"${original.name}" may have one berth in each other sandbox`,
  );
  const ends = channels(context).flat();
  for (const domain of group) {
    insist(
      domain.devices.length === 0 && !ends.includes(domain),
      `"${domain.name}" migrates, so it can have no device and no channel`,
    );
  }
  for (const berth of berths) {
    checkStandby(context, [original, berth], 'berth');
    for (const key of ['program', 'slot', 'constants', 'stackBytes'] as const) {
      const isSame = JSON.stringify(berth[key]) === JSON.stringify(original[key]);
      insist(
        isSame,
        `"${berth.name}" is a berth of "${original.name}", so it needs the same ${key.replace('Bytes', '')}`,
      );
    }
  }
}

function checkDomain(context: Context, domain: Domain): void {
  const { clients = {}, vcpu } = settingsOf(context, domain) ?? {};
  insist(!vcpu || vcpu.budget <= vcpu.period, `the budget of "${domain.name}" is longer than its period`);
  for (const [name, address] of Object.entries(clients)) {
    const first = Object.keys(clients).find((other) => clients[other] === address);
    insist(first === name, `"${first}" and "${name}" are clients of "${domain.name}" with the same address`);
    insist(domain.devices.length > 0, `"${domain.name}" has clients, but no device`);
    insist(
      domainNamed(context, name).instance === domain.instance,
      `"${name}" is a client of "${domain.name}", so it must be in the same sandbox`,
    );
  }
}

function checkSandbox(context: Context, instance: Instance): void {
  const own = channels(context).filter((ends) => ends.some((domain) => domain.instance === instance.name));
  const pages = own.length + rawDevicePages(context, instance).size;
  insist(
    pages <= MAX_PAGE_RULES,
    `${instance.name} needs ${pages} PMP entries for channels and for devices that are not virtio, and has ${MAX_PAGE_RULES}`,
  );
  checkAdmission(context, instance);
}

export function checkScenario(context: Context): void {
  for (const { name, sharers } of virtioDevices(context)) {
    insist(
      sharers.length <= MAX_SHARERS,
      `${sharers.length} sandboxes share the device "${name}", and ${MAX_SHARERS} may`,
    );
  }
  for (const [first, second] of channels(context))
    insist(first !== second, `"${first.name}" is at both ends of a channel`);
  checkReplicas(context);
  for (const group of migrationGroups(context)) checkGroup(context, group);
  for (const domain of context.scenario.domains) checkDomain(context, domain);
  for (const instance of context.scenario.instances) checkSandbox(context, instance);
}
