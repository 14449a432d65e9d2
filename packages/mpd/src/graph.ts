// The component graph of one instance, from the scenario's declarations.

import { InputError, unknownName } from '@faultline/platform/support';
import type { Domain } from '@faultline/platform/system';
import { MAX_CAPABILITIES, MAX_COMPONENTS, MAX_FUNCTIONS } from '../guest/protocol.js';
import { type ComponentSettings, type Context, TRANSFERS } from './options.js';

export interface Capability {
  /** As `component.function`. */
  readonly name: string;
  readonly server: number;
  /** Among the server's functions. */
  readonly function: number;
  readonly transfer: number;
}

export interface Component {
  readonly domain: Domain;
  readonly functions: readonly string[];
  /** Those of one server are consecutive. */
  readonly capabilities: readonly Capability[];
  /** The set of components that a security boundary keeps from it. */
  readonly apart: number;
}

interface Declared {
  readonly domain: Domain;
  readonly settings: ComponentSettings;
}

function declarations({ scenario, settings }: Context, instance: string): Declared[] {
  return scenario.domains.flatMap((domain) => {
    const section = settings.domains[domain.name];
    return section && domain.instance === instance ? [{ domain, settings: section }] : [];
  });
}

/** The domain that the scenario names as its own policy component. */
export function declaredPolicy(context: Context, instance: string): Domain | undefined {
  const policies = declarations(context, instance).filter(({ settings }) => settings.policy);
  if (policies.length > 1) {
    throw new InputError(`"${policies[0].domain.name}" and "${policies[1].domain.name}" both claim to be the policy`);
  }
  return policies.at(0)?.domain;
}

function indexOf(all: readonly Declared[], name: string): number {
  const names = all.map(({ domain }) => domain.name);
  if (!names.includes(name)) throw unknownName('component', name, names);
  return names.indexOf(name);
}

function capabilityOf(all: readonly Declared[], name: string): Capability {
  const dot = name.lastIndexOf('.');
  if (dot < 0) throw new InputError(`the capability "${name}" should be written as component.function`);
  const server = indexOf(all, name.slice(0, dot));
  const { provides = {} } = all[server].settings;
  const [functions, wanted] = [Object.keys(provides), name.slice(dot + 1)];
  if (!functions.includes(wanted)) throw unknownName(`function of ${name.slice(0, dot)}`, wanted, functions);
  return { name, server, function: functions.indexOf(wanted), transfer: TRANSFERS.indexOf(provides[wanted]) };
}

/** A boundary that either side declares binds both. */
function apartSet(all: readonly Declared[], index: number): number {
  const shuns = (one: number, other: number): boolean => {
    const { security = false } = all[one].settings;
    return typeof security === 'boolean' ? security : security.map((name) => indexOf(all, name)).includes(other);
  };
  return all.reduce(
    (set, _, other) => (other !== index && (shuns(index, other) || shuns(other, index)) ? set | (1 << other) : set),
    0,
  );
}

/** A thread that is in the component it entered by is in no direct call only if no call leads back there. */
function refuseCycles(components: readonly Component[]): void {
  const finished = new Set<number>();
  const visit = (index: number, path: readonly number[]): void => {
    if (path.includes(index)) {
      const ring = [...path.slice(path.indexOf(index)), index].map((each) => components[each].domain.name);
      throw new InputError(`components may not use each other in a ring: ${ring.join(' → ')}`);
    }
    if (finished.has(index)) return;
    for (const { server } of components[index].capabilities) visit(server, [...path, index]);
    finished.add(index);
  };
  components.forEach((_, index) => visit(index, []));
}

function refuseBeyond(limit: number, count: number, what: string): void {
  if (count > limit) throw new InputError(`an instance can have ${limit} ${what}, and this one has ${count}`);
}

export function componentsOf(context: Context, instance: string): Component[] {
  const all = declarations(context, instance).filter(({ settings }) => !settings.policy);
  refuseBeyond(MAX_COMPONENTS, all.length, 'components');
  const components = all.map(({ domain, settings }, index) => {
    if (domain.name === 'provides') throw new InputError('no component can be called "provides"');
    return {
      domain,
      functions: Object.keys(settings.provides ?? {}),
      capabilities: [...new Set(settings.uses)]
        .map((name) => capabilityOf(all, name))
        .sort((a, b) => a.server - b.server),
      apart: apartSet(all, index),
    };
  });
  refuseBeyond(MAX_FUNCTIONS, components.flatMap(({ functions }) => functions).length, 'functions');
  refuseBeyond(MAX_CAPABILITIES, components.flatMap(({ capabilities }) => capabilities).length, 'capabilities');
  refuseCycles(components);
  return components;
}
