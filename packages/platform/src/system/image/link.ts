// Lays the programs out in physical memory, in the order that guest/abi/layout.ts gives.

import {
  Access,
  BOOT_TABLE_PAGES,
  InstanceField,
  KERNEL_BASE,
  PAGE_BYTES,
  RAM_BASE,
  SegmentField,
  SLOT_BYTES,
} from '../../../guest/abi/index.js';
import type { ElfSegment, Program } from '../../compiler/index.js';
import { alignUp } from '../../support/index.js';
import type { MemoryRequest, ProgramPlace } from '../api/plugin.js';
import { surveyPool } from '../map/kernel-pool.js';
import type { Domain, Instance } from '../scenario/scenario.js';
import type { DomainProgram, PageRun } from './domain-program.js';
import {
  type Extensions,
  type InstanceAddresses,
  instanceManifest,
  machineManifest,
  type PlacedDomain,
  type SegmentFields,
} from './manifest.js';
import { type Holder, MemoryPlan } from './memory-plan.js';

const MANIFEST_ALIGNMENT = 16;
const MONITOR: Holder = { qualifier: 'monitor', owner: 'monitor' };

export interface InstancePrograms {
  readonly instance: Instance;
  readonly kernel: Program;
  readonly pristine: boolean;
  readonly domains: readonly { readonly domain: Domain; readonly program: DomainProgram }[];
}

export interface LinkInput {
  readonly monitor: Program;
  readonly instances: readonly InstancePrograms[];
  readonly plugins: readonly string[];
  readonly memory: readonly (MemoryRequest & { readonly plugin: string })[];
}

export type ExtensionSource = (place: ProgramPlace) => Extensions;

function flatten({ sections, endAddress }: Program): Uint8Array {
  const bytes = new Uint8Array(alignUp(endAddress - KERNEL_BASE, 4));
  for (const section of Object.values(sections))
    if (section.size > 0) bytes.set(section.bytes, section.address - KERNEL_BASE);
  return bytes;
}

function placeRun(
  plan: MemoryPlan,
  holder: Holder,
  name: string,
  { address, size, access, bytes }: PageRun,
): SegmentFields {
  const isWritable = (access & Access.Write) !== 0;
  const isCode = (access & Access.Execute) !== 0;
  const start = plan.take(size);
  plan.describe(holder, name, isCode ? 'code' : isWritable ? 'data' : 'constants', start, size, address);
  const flags = `r${isWritable ? 'w' : ''}${isCode ? 'x' : ''}` as ElfSegment['flags'];
  const loaded = isWritable ? new Uint8Array() : bytes;
  plan.segments.push({
    name: `.${name}`,
    physicalAddress: start,
    virtualAddress: address,
    bytes: loaded,
    memorySize: size,
    flags,
  });
  // The kernel fills writable pages each time it creates the domain, so their first content lies apart.
  const source = isWritable && bytes.length > 0 ? plan.take(bytes.length) : 0;
  if (source !== 0) plan.fill(holder, `${name}.initial`, source, bytes);
  return {
    [SegmentField.Virtual]: address,
    [SegmentField.Physical]: start,
    [SegmentField.Pages]: Math.ceil(size / PAGE_BYTES),
    [SegmentField.Access]: access,
    [SegmentField.Source]: source,
    [SegmentField.SourceBytes]: source === 0 ? 0 : bytes.length,
  };
}

function runName({ access }: PageRun): string {
  return (access & Access.Execute) !== 0 ? 'text' : (access & Access.Write) !== 0 ? 'data' : 'rodata';
}

function placeDomain(plan: MemoryPlan, domain: Domain, program: DomainProgram, extensions: Extensions): PlacedDomain {
  const holder: Holder = { qualifier: domain.name, owner: 'domain', instance: domain.instance, domain: domain.name };
  const segments = program.runs.map((run, index) => {
    const twins = program.runs.slice(0, index).filter((other) => runName(other) === runName(run)).length;
    const segment = placeRun(plan, holder, `${runName(run)}${twins === 0 ? '' : twins + 1}`, run);
    for (const symbol of program.symbols) {
      const offset = symbol.address - run.address;
      if (offset >= 0 && offset < run.size) plan.addSymbol(holder, symbol, segment[SegmentField.Physical] + offset);
    }
    return segment;
  });
  // The last page of the slot stays unmapped, like all below the stack, so that running off either end traps.
  const stackTop = (program.slot + 1) * SLOT_BYTES - PAGE_BYTES;
  const stack = {
    address: stackTop - domain.stackBytes,
    size: domain.stackBytes,
    access: Access.Read | Access.Write,
    bytes: new Uint8Array(),
  };
  segments.push(placeRun(plan, holder, 'stack', stack));
  for (const table of program.lineTables) plan.lineTables.add(table);
  return { domain, entry: program.entry, stackTop, segments, extensions };
}

function reserveForPlugins(plan: MemoryPlan, requests: LinkInput['memory'], holder: Omit<Holder, 'qualifier'>): void {
  for (const { plugin, name, bytes, pool } of requests)
    plan.reserve({ ...holder, qualifier: plugin, plugin }, name, pool ? 'pool' : 'data', bytes);
}

/** Returns the address of the instance's record. */
function placeInstance(
  plan: MemoryPlan,
  programs: InstancePrograms,
  input: LinkInput,
  extensionsOf: ExtensionSource,
): number {
  const { instance, kernel } = programs;
  const { name } = instance;
  const holder: Holder = { qualifier: name, owner: 'kernel', instance: name };
  const { rodata, data, persistent } = kernel.sections;
  const kernelBytes = kernel.endAddress - KERNEL_BASE;
  const start = plan.take(kernelBytes);
  plan.addProgram(holder, kernel, start, input.instances.length === 1);
  const bootTables = plan.reserve(holder, 'boot-tables', 'data', BOOT_TABLE_PAGES * PAGE_BYTES);
  const pristine = programs.pristine ? plan.take(kernelBytes) : 0;
  if (pristine !== 0) plan.fill(holder, 'pristine', pristine, flatten(kernel));

  const extensions = extensionsOf({ kind: 'kernel', instance });
  const placeDomains = (target: MemoryPlan): PlacedDomain[] =>
    programs.domains.map(({ domain, program }) =>
      placeDomain(target, domain, program, extensionsOf({ kind: 'user', instance, domain })),
    );
  // The manifest comes before the domains that it locates, and its size does not depend on where they are.
  const manifest = plan.take(
    instanceManifest(0, instance, {} as InstanceAddresses, placeDomains(new MemoryPlan([])), extensions).length,
  );
  const domains = placeDomains(plan);
  reserveForPlugins(
    plan,
    input.memory.filter((request) => request.instance === name),
    { owner: 'kernel', instance: name },
  );
  const kernelPool = plan.reserve(holder, 'pool', 'pool', instance.kernelPoolBytes);
  const domainPool = plan.reserve({ ...holder, owner: 'domain' }, 'domain-pool', 'pool', instance.domainPoolBytes);
  const pool = surveyPool(kernel, kernelPool, plan.next);
  if (pool) plan.pools.push(pool);

  const addresses: InstanceAddresses = {
    [InstanceField.RamStart]: start,
    [InstanceField.RamEnd]: plan.next,
    [InstanceField.Kernel]: start,
    [InstanceField.KernelReadOnlyBytes]: alignUp(rodata.address + rodata.size - KERNEL_BASE, PAGE_BYTES),
    [InstanceField.KernelDataEnd]: data.address + data.size - KERNEL_BASE,
    [InstanceField.KernelPersistentStart]: persistent.address - KERNEL_BASE,
    [InstanceField.KernelBytes]: kernelBytes,
    [InstanceField.BootTables]: bootTables,
    [InstanceField.Pristine]: pristine,
    [InstanceField.KernelPool]: kernelPool,
    [InstanceField.DomainPool]: domainPool,
    [InstanceField.DomainPoolEnd]: plan.next,
  };
  plan.fill(holder, 'manifest', manifest, instanceManifest(manifest, instance, addresses, domains, extensions));
  return manifest;
}

export function link(input: LinkInput, extensionsOf: ExtensionSource): MemoryPlan {
  const plan = new MemoryPlan(input.plugins);
  const manifest = alignUp(input.monitor.endAddress, MANIFEST_ALIGNMENT);
  const extensions = extensionsOf({ kind: 'monitor' });
  const manifestBytes = machineManifest(
    manifest,
    input.instances.map(() => 0),
    0,
    extensions,
  ).length;
  plan.addProgram(MONITOR, input.monitor, plan.take(manifest + manifestBytes - RAM_BASE), false);

  const outside = input.memory.filter(({ instance }) => instance === undefined);
  reserveForPlugins(
    plan,
    outside.filter(({ monitorOnly }) => monitorOnly),
    { owner: 'monitor' },
  );
  const monitorEnd = plan.next;
  reserveForPlugins(
    plan,
    outside.filter(({ monitorOnly }) => !monitorOnly),
    { owner: 'kernel' },
  );

  const records = input.instances.map((programs) => placeInstance(plan, programs, input, extensionsOf));
  plan.fill(MONITOR, 'manifest', manifest, machineManifest(manifest, records, monitorEnd, extensions));
  plan.regions.sort((a, b) => a.start - b.start);
  plan.symbols.sort((a, b) => a.physicalAddress - b.physicalAddress || a.size - b.size);
  return plan;
}
