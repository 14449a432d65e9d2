import { Cause, DomainField, DomainFlag, Hypercall, MAX_NAME_BYTES, Status, STORE_KEYS } from '../../abi/index';
import { sameText } from '../../common/index';
import { returnToCaller } from '../domain/invocation';
import { createDomain, loseDomain } from '../domain/lifecycle';
import { domains } from '../domain/table';
import { invokeDomain, onHypercallCommit } from '../hooks';
import { instance } from '../instance';
import { copyFromUser } from '../memory/address-space';
import { Resume, type Thread } from '../sched/thread';

export function domainCall(thread: Thread, call: Hypercall): i32 {
  const name = thread.argument(0);
  if (call === Hypercall.DomainFind) return findByName(thread, name, thread.argument(1));
  if (call === Hypercall.StoreWrite) return publish(thread, thread.argument(0), thread.argument(1));
  if (!domains.isName(name)) return Status.Invalid;
  switch (call) {
    case Hypercall.DomainCreate:
      return create(thread, name);
    case Hypercall.DomainDestroy:
      return destroy(thread, name);
    case Hypercall.DomainWait:
      return domains.awaitEnd(thread, name, thread.deadlineArgument(1));
    case Hypercall.DomainHandle: {
      const domain = domains.find(name);
      return domain === null ? Status.PeerLost : domain.handle;
    }
    case Hypercall.StoreRead:
      if (thread.argument(1) >= STORE_KEYS) return Status.Invalid;
      return domains.read(thread, name, thread.argument(1), thread.deadlineArgument(2));
    default:
      return Status.Unknown;
  }
}

function findByName(thread: Thread, address: u32, bytes: u32): i32 {
  const name = onStack(array<u8>(MAX_NAME_BYTES + 1));
  if (bytes > MAX_NAME_BYTES || !copyFromUser(thread.space, addressOf(name), address, bytes)) return Status.Invalid;
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (sameText(addressOf(name), instance.domainManifest(id)[DomainField.Name])) return id;
  }
  return Status.NotFound;
}

function publish(thread: Thread, key: u32, value: u32): Status {
  if (key >= STORE_KEYS || i32(value) < 0) return Status.Invalid;
  domains.publish(thread.domain, key, value);
  return Status.Ok;
}

/** The probe is the kernel's own. */
function mayManage(thread: Thread, id: u32): boolean {
  const isProbe = (instance.domainManifest(id)[DomainField.Flags] & DomainFlag.Probe) !== 0;
  return thread.domain.is(DomainFlag.Privileged) && !isProbe;
}

function create(thread: Thread, id: u32): i32 {
  if (id >= instance.domainCount) return Status.Invalid;
  return mayManage(thread, id) ? createDomain(id) : Status.Denied;
}

function destroy(thread: Thread, name: u32): Status {
  const domain = domains.find(name);
  if (domain === null) return Status.PeerLost;
  if (!mayManage(thread, domain.id)) return Status.Denied;
  loseDomain(domain, Cause.Destroyed);
  onHypercallCommit(Status.Ok);
  return Status.Ok;
}

export function invocationCall(thread: Thread, call: Hypercall): i32 {
  switch (call) {
    case Hypercall.InvokeServe:
      return serve(thread);
    case Hypercall.Invoke: {
      if (!domains.isName(thread.argument(0))) return Status.Invalid;
      const target = domains.find(thread.argument(0));
      return target === null ? Status.PeerLost : invokeDomain(thread, target);
    }
    case Hypercall.InvokeReturn:
      if (thread.invocation === null) return Status.Invalid;
      returnToCaller(thread, Status.Ok, thread.argument(0));
      return Resume.Elsewhere;
    default:
      return Status.Unknown;
  }
}

function serve(thread: Thread): Status {
  const domain = thread.domain;
  domain.lock.acquire();
  const status = domain.server.serve(thread.argument(0), thread.argument(1), thread.argument(2), thread.argument(3));
  onHypercallCommit(status);
  domain.lock.release();
  return status;
}
