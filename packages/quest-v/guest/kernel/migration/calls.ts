// What the migration thread needs its kernel for. The protocol between sandboxes is its own, in user mode.

import {
  type Domain,
  domains,
  exitDomain,
  instance,
  isUserPage,
  leafEntry,
  Pte,
  Resume,
  Status,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { Call, ChannelWord, DomainWord, MonitorCall, Progress, Role } from '../../abi/index';
import type { Capsule } from '../../abi/structures';
import { channelOf } from '../channels';
import { components, declared, hasRole, isResident } from '../components';
import { askOwnMonitor } from '../monitor';
import { userStructure } from '../user-memory';
import { vcpus } from '../vcpu/table';
import { findPage } from './pages';
import { nextDeparture } from './requests';
import { arrive, bid, depart, freeze, prepare } from './transfer';

/**
 * The entry through which the thread sees a page of another domain, or 0. It holds no reference, so it must go first.
 * @persistent
 */
let window: u32 = 0;

export function migrationCall(thread: Thread, call: Call): i32 {
  if (!hasRole(thread.domain.id, Role.MigrationThread)) return Status.Denied;
  const address = userStructure(thread, thread.argument(0), sizeOf<Capsule>());
  if (address === 0) return Status.Invalid;
  const capsule = fromAddress<Capsule>(address);
  closeWindow();
  if (call === Call.Load) return vcpus.load;
  if (call === Call.Bid) return bid(capsule);
  if (call === Call.Prepare) return prepare(capsule);
  if (call === Call.NextDeparture) {
    const id = nextDeparture(capsule, thread.argument(1) !== 0);
    if (id >= 0) capsule.group = declared(u32(id), DomainWord.Group);
    return id;
  }
  const domain = domains.find(thread.argument(1));
  return domain !== null && hasRole(domain.id, Role.Migratable)
    ? domainCall(thread, call, domain, capsule)
    : Status.PeerLost;
}

/** For a migration thread that has failed: whatever it was moving stays where it was. */
export function abandonMigrations(): void {
  closeWindow();
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.find(id);
    if (domain === null || !components[id].isHeld || !hasRole(id, Role.Migratable)) continue;
    if (isResident(id)) depart(domain, false);
    else exitDomain(domain, 0);
  }
}

function closeWindow(): void {
  if (window === 0) return;
  store32(window, 0);
  window = 0;
  fenceMappings();
}

function domainCall(thread: Thread, call: Call, domain: Domain, capsule: Capsule): i32 {
  if (call === Call.Freeze) return freeze(domain, capsule);
  if (call === Call.Depart) depart(domain, thread.argument(2) !== 0);
  else if (!components[domain.id].isHeld) return Status.Denied;
  else if (call === Call.Arrive) arrive(domain, capsule, thread.argument(2) !== 0);
  else return pageCall(thread, call, findPage(domain, capsule, thread.argument(2)));
  return Status.Ok;
}

function pageCall(thread: Thread, call: Call, physical: u32): i32 {
  if (physical === 0) return Status.NoMemory;
  if (call === Call.MapPage) return openWindow(thread, thread.argument(3), physical);
  const channel = channelOf(thread.domain.id, thread.argument(3));
  if (channel === null) return Status.NotFound;
  const request = call === Call.ExportPage ? MonitorCall.ExportPage : MonitorCall.ImportPage;
  const progress = askOwnMonitor(request, channel[ChannelWord.Endpoint], thread.argument(2), physical);
  if (progress === Progress.Preempted) return Resume.Restart;
  return progress === Progress.Done ? Status.Ok : Status.Denied;
}

function openWindow(thread: Thread, address: u32, physical: u32): i32 {
  if (!isUserPage(address)) return Status.Invalid;
  const status = thread.space.map(address, leafEntry(physical, Pte.User | Pte.Read | Pte.Write));
  if (status === Status.Ok) window = thread.space.entryLocation(address);
  return status;
}
