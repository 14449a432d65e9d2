// What each program of an image is compiled from.

import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { KERNEL_BASE, RAM_BASE } from '../../../guest/abi/index.js';
import { guestDirectory, type OptionValue, PLATFORM_OWNER, type RootModule } from '../../compiler/index.js';
import { InputError } from '../../support/index.js';
import type { Modules, ProgramPlace } from '../api/plugin.js';
import { type BuildingPlugin, callPlugin } from '../plugins/context.js';
import { moduleOf } from '../plugins/load.js';
import type { Domain, Instance, Scenario } from '../scenario/scenario.js';
import type { ProgramJob } from './compile.js';

type Options = Readonly<Record<string, OptionValue>>;

function prefixed(prefix: string, options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [`${prefix}.${name}`, value]));
}

function modulesOf({ plugin, context }: BuildingPlugin, place: ProgramPlace): Modules | undefined {
  const { monitor, kernel, user } = plugin.guest ?? {};
  if (place.kind === 'monitor') return typeof monitor === 'function' ? monitor(context) : monitor;
  if (place.kind === 'kernel') return typeof kernel === 'function' ? kernel(context, place.instance) : kernel;
  return typeof user === 'function' ? user(context, place.domain) : user;
}

function rootsOf(building: BuildingPlugin, place: ProgramPlace): RootModule[] {
  const { plugin, context, root } = building;
  return callPlugin(plugin, 'guest', () =>
    [modulesOf(building, place) ?? []].flat().map((module): RootModule => {
      const file = resolve(root, module);
      if (!existsSync(file)) throw new InputError(`its guest module ${file} does not exist`);
      return { file: realpathSync(file), owner: plugin.name, ...(context.servicesOnly && { families: ['service'] }) };
    }),
  );
}

function optionsOf({ plugin, context }: BuildingPlugin, place: ProgramPlace): Options {
  const constants = callPlugin(plugin, 'constants', () => plugin.constants?.(context, place));
  return prefixed(plugin.name, {
    ...context.options,
    ...constants,
    id: context.id,
    servicesOnly: context.servicesOnly,
  });
}

function job(
  place: ProgramPlace,
  plugins: readonly BuildingPlugin[],
  base: { entry: string; entryFunction: string; baseAddress: number; options: Options; workload?: RootModule },
): ProgramJob {
  const { workload, ...request } = base;
  const roots = plugins.flatMap((plugin) => rootsOf(plugin, place));
  const transformers = plugins.flatMap(({ plugin, context }) => {
    const transform = callPlugin(plugin, 'transform', () => plugin.transform?.(context, place));
    if (!transform) return [];
    // A transform is code, so it is known by its module and by all that it could have been made from.
    const input = transform.inputs ?? [context.settings, context.scenario.instances, context.scenario.domains, place];
    return { transform: { ...transform, owner: plugin.name }, module: moduleOf(plugin), input };
  });
  // The platform's own workloads know no plugin, and without its options every image can share them in the cache.
  const isUntouched = workload?.owner === PLATFORM_OWNER && roots.length === 0 && transformers.length === 0;
  return {
    request: {
      ...request,
      entry: join(guestDirectory(), base.entry),
      roots: workload ? [workload, ...roots] : roots,
      options: Object.assign(
        {},
        base.options,
        ...(isUntouched ? [] : plugins.map((plugin) => optionsOf(plugin, place))),
      ),
      transforms: transformers.map(({ transform }) => transform),
    },
    transformers,
  };
}

export function monitorJob({ machine, instances }: Scenario, plugins: readonly BuildingPlugin[]): ProgramJob {
  return job({ kind: 'monitor' }, plugins, {
    entry: 'monitor/entry.ts',
    entryFunction: 'monitorEntry',
    baseAddress: RAM_BASE,
    options: { 'machine.harts': machine.harts, 'machine.instances': instances.length },
  });
}

export function kernelJob(instance: Instance, plugins: readonly BuildingPlugin[]): ProgramJob {
  return job({ kind: 'kernel', instance }, plugins, {
    entry: 'kernel/entry.ts',
    entryFunction: 'kernelEntry',
    baseAddress: KERNEL_BASE,
    options: { 'kernel.harts': instance.harts },
  });
}

export function domainJob(
  instance: Instance,
  domain: Domain,
  workload: RootModule,
  baseAddress: number,
  plugins: readonly BuildingPlugin[],
): ProgramJob {
  return job({ kind: 'user', instance, domain }, plugins, {
    entry: 'lib/start.ts',
    entryFunction: 'domainEntry',
    baseAddress,
    options: prefixed('domain', domain.constants),
    workload,
  });
}
