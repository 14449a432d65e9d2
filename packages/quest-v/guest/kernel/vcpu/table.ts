import {
  harts,
  heap,
  indexOfHandle,
  MAX_THREADS,
  now,
  SpinLock,
  Status,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { MAX_VCPUS, VcpuPolicy } from '../../abi/index';
import type { VcpuParameters } from '../../abi/structures';
import { rescheduleAll } from '../components';
import { admit } from './admission';
import { PibsServer } from './pibs';
import { PosixServer } from './posix-server';
import { stopCharging } from './scheduler';
import { SporadicServer } from './sporadic-server';
import { ticksOf, type Vcpu } from './vcpu';

const FOLLOWS_POSIX = option<boolean>('quest-v.followsPosix');
const UNBOUND = 0;

/** Guards the table. It is apart from it so that a warm boot, which keeps the table, frees the lock. */
export const vcpuLock = new SpinLock();

/** The sandbox's VCPUs, which lie on the heap, and the threads bound to them. Changes need `vcpuLock`. */
export class VcpuTable {
  private readonly slots = array<Vcpu | null>(MAX_VCPUS);
  /** By thread index: its VCPU's slot, plus 1. */
  private readonly bindings = array<u8>(MAX_THREADS);

  /** Of all harts together. */
  get load(): u32 {
    let sum: u32 = 0;
    for (const vcpu of this.slots) sum += vcpu === null ? 0 : vcpu.load;
    return sum;
  }

  at(slot: u32): Vcpu | null {
    return this.slots[slot];
  }

  of(thread: Thread): Vcpu | null {
    const binding: u32 = this.bindings[indexOfHandle(thread.handle)];
    return binding === UNBOUND ? null : this.slots[(binding - 1) % MAX_VCPUS];
  }

  find(domain: u32, id: u32): Vcpu | null {
    for (const vcpu of this.slots) {
      if (vcpu !== null && vcpu.domain === domain && vcpu.parameters.id === id) return vcpu;
    }
    return null;
  }

  countOf(domain: u32): u32 {
    let count: u32 = 0;
    for (const vcpu of this.slots) count += u32(vcpu !== null && vcpu.domain === domain);
    return count;
  }

  /** Gives the VCPU's id, or `Denied` if it is not admitted. */
  create(domain: u32, parameters: VcpuParameters): i32 {
    let slot: u32 = 0;
    while (slot < MAX_VCPUS && this.slots[slot] !== null) slot++;
    if (slot === MAX_VCPUS) return Status.NoMemory;
    const hart = admit(parameters, domain, null);
    if (hart < 0) return Status.Denied;
    const vcpu = allocate(parameters.policy, slot, domain);
    if (vcpu === null) return Status.NoMemory;
    let id: u32 = 0;
    while (this.find(domain, id) !== null) id++;
    vcpu.parameters.id = id;
    vcpu.configure(parameters, u32(hart), now());
    this.slots[slot] = vcpu;
    return id;
  }

  /** Its threads go on in the background. */
  destroy(vcpu: Vcpu): void {
    const queue = harts[vcpu.hart].runQueue;
    queue.lock.acquire();
    stopCharging(vcpu);
    this.slots[vcpu.slot] = null;
    queue.lock.release();
    for (let index: u32 = 0; index < threads.end; index++) {
      if (u32(this.bindings[index]) !== vcpu.slot + 1) continue;
      const thread = threads.at(index);
      this.bindings[index] = UNBOUND;
      if (thread !== null) thread.home.copyAffinityTo(thread.affinity);
    }
    heap.free(addressOf(vcpu));
    rescheduleAll();
  }

  /** Whether it is admitted with these parameters. */
  reconfigure(vcpu: Vcpu, parameters: VcpuParameters): boolean {
    const hart = admit(parameters, vcpu.domain, vcpu);
    if (hart < 0) return false;
    this.restart(vcpu, parameters, u32(hart));
    return true;
  }

  /** On its old hart, its new budget waits for one old period, or changing parameters would be a way to get more. */
  private restart(vcpu: Vcpu, parameters: VcpuParameters, hart: u32): void {
    const queue = harts[vcpu.hart].runQueue;
    const delay = hart === vcpu.hart ? ticksOf(vcpu.parameters.period) : 0;
    queue.lock.acquire();
    stopCharging(vcpu);
    vcpu.configure(parameters, hart, now() + u64(delay));
    queue.lock.release();
    for (let index: u32 = 0; index < threads.end; index++) {
      const thread = threads.at(index);
      if (thread !== null && this.of(thread) === vcpu) this.bind(thread, vcpu);
    }
    rescheduleAll();
  }

  /** The kernel's own placement and balancing then keep the thread on its VCPU's hart. */
  bind(thread: Thread, vcpu: Vcpu | null): void {
    this.bindings[indexOfHandle(thread.handle)] = vcpu === null ? UNBOUND : vcpu.slot + 1;
    if (vcpu === null) return;
    thread.affinity.assign(0, 0);
    thread.affinity.add(vcpu.hart);
  }
}

function allocate(policy: VcpuPolicy, slot: u32, domain: u32): Vcpu | null {
  const mainBytes = FOLLOWS_POSIX ? sizeOf<PosixServer>() : sizeOf<SporadicServer>();
  const block = heap.allocate(policy === VcpuPolicy.Pibs ? sizeOf<PibsServer>() : mainBytes);
  if (block === 0) return null;
  if (policy === VcpuPolicy.Pibs) return place(block, new PibsServer(slot, domain));
  if (FOLLOWS_POSIX) return place(block, new PosixServer(slot, domain));
  return place(block, new SporadicServer(slot, domain));
}

/** @persistent */
export const vcpus = new VcpuTable();
