// What the plugin adds to an image: modules, constants, the policy component and the graph in the manifest.

import type { OptionValue } from '@faultline/platform/compiler';
import type { DomainDefinition, Instance, ProgramPlace } from '@faultline/platform/system';
import { STUB_BYTES, STUB_PAGE } from '../guest/protocol.js';
import { type Component, componentsOf, declaredPolicy } from './graph.js';
import { type Context, POLICIES } from './options.js';

const POLICY_PRIORITY = 64;

export function kernelModules(context: Context, { name }: Instance): string[] {
  const forComponents = componentsOf(context, name).length > 0 ? ['services', 'restart-components'] : [];
  return [...forComponents, 'restart-domains'].map((module) => `guest/kernel/${module}.ts`);
}

function policyName({ scenario }: Context, instance: string): string {
  return scenario.instances.length === 1 ? 'policy' : `${instance}-policy`;
}

export function policyDomains(context: Context): DomainDefinition[] {
  return context.scenario.instances
    .filter(({ name }) => componentsOf(context, name).length > 0 && !declaredPolicy(context, name))
    .map(({ name }) => ({
      name: policyName(context, name),
      instance: name,
      program: './guest/workloads/policy.ts',
      priority: POLICY_PRIORITY,
      awaited: false,
    }));
}

function interfaceOf({ functions, capabilities }: Component): Record<string, OptionValue> {
  return Object.fromEntries([
    ['serves', functions.length > 0],
    ...functions.map((name, index) => [`provides.${name}`, index]),
    ...capabilities.map(({ name }, index) => [name, STUB_PAGE + index * STUB_BYTES]),
  ]);
}

export function constants(context: Context, place: ProgramPlace): Record<string, OptionValue> {
  if (place.kind === 'monitor') return {};
  const components = componentsOf(context, place.instance.name);
  if (place.kind === 'kernel') {
    return { components: components.length, capabilities: components.flatMap((each) => each.capabilities).length };
  }
  const component = components.find(({ domain }) => domain.name === place.domain.name);
  return component ? interfaceOf(component) : { policyNumber: POLICIES.indexOf(context.options.policy) };
}

/** In the order of the guest's `Manifest`, `ComponentRecord` and `CapabilityRecord`. */
function graphWords(components: readonly Component[], policyId: number): number[] {
  const countBefore = (index: number, part: 'functions' | 'capabilities'): number =>
    components.slice(0, index).reduce((count, each) => count + each[part].length, 0);
  return [
    policyId,
    ...components.flatMap(({ domain, apart, capabilities, functions }, index) => [
      domain.id,
      apart,
      countBefore(index, 'capabilities'),
      capabilities.length,
      countBefore(index, 'functions'),
      functions.length,
    ]),
    ...components.flatMap(({ capabilities }, client) =>
      capabilities.flatMap((each) => [
        client,
        each.server,
        countBefore(each.server, 'functions') + each.function,
        each.transfer,
      ]),
    ),
  ];
}

export function manifest(context: Context, place: ProgramPlace): number[] | undefined {
  if (place.kind === 'monitor') return undefined;
  const { name } = place.instance;
  const components = componentsOf(context, name);
  if (place.kind === 'user') {
    const index = components.findIndex(({ domain }) => domain.name === place.domain.name);
    return index < 0 ? undefined : [index];
  }
  const policy =
    declaredPolicy(context, name) ?? context.scenario.domains.find((each) => each.name === policyName(context, name));
  return policy && graphWords(components, policy.id);
}
