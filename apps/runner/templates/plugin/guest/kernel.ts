// The guest half: kernel TypeScript, which is compiled into the kernel and runs on the emulated machine.

import {
  type Domain,
  Hypercall,
  MAX_DOMAINS,
  onDomainDestroyed,
  onHypercallBegin,
  recordMeasurement,
  Reg,
  type Thread,
} from '@faultline/platform/guest/kernel';

const ID = option<u32>('my-plugin.id');
const COUNT_OUTPUT = option<boolean>('my-plugin.countOutput');
/** Its place in the host half's `measurements`. */
const HYPERCALLS = 0;

/** By domain. Several harts may add to one count. */
const counts = array<u32>(MAX_DOMAINS);

function count(thread: Thread): void {
  if (!COUNT_OUTPUT && thread.frame.registers[Reg.A7] === Hypercall.Output) return;
  atomicAdd(locationOf(counts[thread.domain.id]), 1);
}

function report(domain: Domain): void {
  recordMeasurement(ID, HYPERCALLS, atomicSwap(locationOf(counts[domain.id]), 0));
}

onHypercallBegin.register(count);
onDomainDestroyed.register(report);
