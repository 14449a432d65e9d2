// From a composed scenario to one ELF file: find the sources, compile, lay out, and let the plugins add their words.

import { RAM_BASE, SLOT_BYTES } from '../../../guest/abi/index.js';
import { type ElfSymbol, writeElf } from '../../compiler/index.js';
import { alignUp, findNamed, formatSize, InputError, unknownName } from '../../support/index.js';
import type { Layout, Overrides } from '../api/image.js';
import type { LinkedImage, ProgramPlace } from '../api/plugin.js';
import { KernelSymbols } from '../map/symbols.js';
import { callPlugin } from '../plugins/context.js';
import type { Composition } from '../scenario/compose.js';
import type { Instance } from '../scenario/scenario.js';
import { labelled, RANGES, toInteger } from '../scenario/values.js';
import { compilePrograms, type ProgramJob } from './compile.js';
import { compiledProgram } from './domain-program.js';
import { assignSlots, findDomainSources } from './domain-source.js';
import { domainJob, kernelJob, monitorJob } from './jobs.js';
import { type ExtensionSource, link, type LinkInput } from './link.js';
import type { MemoryPlan } from './memory-plan.js';

/** QEMU puts the device tree at the last such boundary of RAM. */
const DEVICE_TREE_ROOM = 2 << 20;

function wantsPristine({ plugins }: Composition, instance: Instance): boolean {
  return plugins.some(({ plugin, context }) =>
    callPlugin(plugin, 'pristine', () =>
      typeof plugin.pristine === 'function' ? plugin.pristine(context, instance) : plugin.pristine,
    ),
  );
}

function memoryRequests({ plugins, scenario }: Composition): LinkInput['memory'] {
  const instances = scenario.instances.map(({ name }) => name);
  return plugins.flatMap(({ plugin, context }) =>
    callPlugin(plugin, 'memory', () =>
      (plugin.memory?.(context) ?? []).map((request) => {
        const { name, bytes, instance } = request;
        labelled(`the size of its memory "${name}"`, () => toInteger(bytes, { min: 1, max: RANGES.ram.max }));
        if (instance !== undefined && !instances.includes(instance)) throw unknownName('instance', instance, instances);
        return { ...request, plugin: plugin.name };
      }),
    ),
  );
}

async function compileAll(
  composition: Composition,
  cache: Overrides['cache'],
): Promise<{ input: LinkInput; warnings: string[] }> {
  const { scenario, plugins } = composition;
  const sources = await findDomainSources(composition);
  const jobs: ProgramJob[] = [monitorJob(scenario, plugins)];
  const planned = scenario.instances.map((instance) => {
    const own = sources.filter(({ domain }) => domain.instance === instance.name);
    const slots = assignSlots(own);
    const kernel = jobs.push(kernelJob(instance, plugins)) - 1;
    const domains = own.map(({ domain, source }, index) => ({
      domain,
      program:
        'slot' in source
          ? source
          : jobs.push(domainJob(instance, domain, source, slots[index] * SLOT_BYTES, plugins)) - 1,
    }));
    return { instance, kernel, domains };
  });
  const packages = composition.choice.chosen.flatMap(({ packageName, origin }) =>
    packageName && origin ? [origin] : [],
  );
  const { programs, warnings } = await compilePrograms(jobs, cache, packages);
  const instances = planned.map(({ instance, kernel, domains }) => ({
    instance,
    kernel: programs[kernel],
    pristine: wantsPristine(composition, instance),
    domains: domains.map(({ domain, program }) => ({
      domain,
      program: typeof program === 'number' ? compiledProgram(programs[program], domain.program) : program,
    })),
  }));
  const names = plugins.map(({ plugin }) => plugin.name);
  return { input: { monitor: programs[0], instances, plugins: names, memory: memoryRequests(composition) }, warnings };
}

function extensionsFor(
  { plugins, scenario }: Composition,
  { symbols, regions, segments }: MemoryPlan,
): ExtensionSource {
  const image: LinkedImage = {
    symbols: new KernelSymbols(symbols, regions, scenario.instances),
    regions,
    region(name) {
      return findNamed('region', name, regions);
    },
    contents: ({ start }) =>
      segments.find(({ physicalAddress }) => physicalAddress === start)?.bytes ?? new Uint8Array(),
  };
  return (place: ProgramPlace) =>
    plugins.flatMap(({ plugin, context }) =>
      callPlugin(plugin, 'manifest', () => {
        const words = plugin.manifest?.(context, place, image);
        return words
          ? {
              id: context.id,
              words: words.map((word) => labelled('its manifest', () => toInteger(word, RANGES.anyWord))),
            }
          : [];
      }),
    );
}

/** Plugins' words hold addresses, which depend on how many words there are. The second layout settles them. */
function linkWithExtensions(input: LinkInput, composition: Composition): MemoryPlan {
  const bare = link(input, () => []);
  if (!composition.plugins.some(({ plugin }) => plugin.manifest)) return bare;
  const sized = link(input, extensionsFor(composition, bare));
  const plan = link(input, extensionsFor(composition, sized));
  if (JSON.stringify(plan.regions) !== JSON.stringify(sized.regions)) {
    throw new InputError("the length of a plugin's manifest words depends on addresses, which it must not");
  }
  return plan;
}

/** Debuggers know nothing of instances, so the first kernel's symbols are in the file under their plain names too. */
function elfSymbols({ symbols }: MemoryPlan, first: Instance): ElfSymbol[] {
  const prefix = `${first.name}:`;
  return symbols.flatMap(({ name, address, size, kind, owner }) => {
    const symbol = { name, address, size, kind: kind === 'object' ? kind : 'function' } as const;
    return owner === 'kernel' && name.startsWith(prefix)
      ? [{ ...symbol, name: name.slice(prefix.length) }, symbol]
      : symbol;
  });
}

export async function buildKernelImage(
  composition: Composition,
  { cache }: Overrides,
): Promise<{ program: Uint8Array; layout: Layout; warnings: string[] }> {
  const { machine, instances } = composition.scenario;
  const { input, warnings } = await compileAll(composition, cache);
  const plan = linkWithExtensions(input, composition);
  const needed = alignUp(plan.next - RAM_BASE, DEVICE_TREE_ROOM) + DEVICE_TREE_ROOM;
  if (needed > machine.ramBytes) {
    throw new InputError(
      `the image needs ${formatSize(needed)} of RAM, but the machine has ${formatSize(machine.ramBytes)}`,
    );
  }
  const program = writeElf({
    entryAddress: input.monitor.entryAddress,
    segments: plan.segments.sort((a, b) => a.physicalAddress - b.physicalAddress),
    symbols: elfSymbols(plan, instances[0]),
    lineTables: [...plan.lineTables],
  });
  return { program, layout: { regions: plan.regions, symbols: plan.symbols, pools: plan.pools }, warnings };
}
