import { Hypercall, type Status } from '../abi/index';
import { highWord } from '../common/time';
import { FOREVER } from './time';

/** The id of the scenario's domain with this name, whether or not it exists now. */
export function findDomain(name: string): i32 {
  return environmentCall(Hypercall.DomainFind, 0, addressOf(name), name.length);
}

/** The handle of the living domain, which changes when it is created anew. */
export function domainHandle(id: u32): i32 {
  return environmentCall(Hypercall.DomainHandle, 0, id);
}

export function createDomain(id: u32): i32 {
  return environmentCall(Hypercall.DomainCreate, 0, id);
}

export function destroyDomain(domain: u32): Status {
  return environmentCall(Hypercall.DomainDestroy, 0, domain) as Status;
}

/** The low byte of its exit code, or `PeerLost`. Its id is free again afterwards. */
export function awaitDomain(domain: u32, deadline: u64 = FOREVER): i32 {
  return environmentCall(Hypercall.DomainWait, 0, domain, u32(deadline), highWord(deadline));
}

/** Makes a frame number or a handle known to other domains. */
export function publish(key: u32, value: u32): Status {
  return environmentCall(Hypercall.StoreWrite, 0, key, value) as Status;
}

export function awaitPublished(domain: u32, key: u32, deadline: u64 = FOREVER): i32 {
  return environmentCall(Hypercall.StoreRead, 0, domain, key, u32(deadline), highWord(deadline));
}
