// The recovery and migration threads. Each is a small domain, in those sandboxes that can have work for it.

import type { Domain, DomainDefinition, Instance } from '@faultline/platform/system';
import { type Context, PLUGIN_NAME } from './options.js';
import type { DomainSettings } from './settings.js';
import { domainsOf, migrationGroups, migrationThreadName, recoveryThreadName, settingsOf } from './topology.js';

/** In the background they come after every other domain. */
const PRIORITY = 0;

export function takesCheckpoints({ options, servicesOnly }: Context, instance: Instance): boolean {
  return !servicesOnly && options.checkpointMicroseconds > 0 && instance.harts === 1;
}

export function isRestartable(settings: DomainSettings | undefined): boolean {
  return settings !== undefined && settings.restart !== 'never';
}

/** It is part of the application of the sandbox's first domain, so that losing it with that one is no further loss. */
function thread(
  name: string,
  program: string,
  { instance, application }: Domain,
  settings: DomainSettings,
): DomainDefinition {
  return {
    name,
    program,
    instance,
    application,
    awaited: false,
    priority: PRIORITY,
    settings: { [PLUGIN_NAME]: settings },
  };
}

export function threadDomains(context: Context): DomainDefinition[] {
  const { options, scenario, servicesOnly } = context;
  const migrants = migrationGroups(context).flat();
  const recovery = { budget: options.recoveryBudgetMicroseconds, period: options.recoveryPeriodMicroseconds };
  const migration = { budget: options.migrationBudgetMicroseconds, period: options.migrationPeriodMicroseconds };
  return scenario.instances.flatMap((instance) => {
    const domains = domainsOf(context, instance);
    if (domains.length === 0) return [];
    const migrates = domains.some((domain) => migrants.includes(domain));
    const hasComponents = domains.some(
      (domain) => isRestartable(settingsOf(context, domain)) || settingsOf(context, domain)?.replicaOf,
    );
    const hasReplicated = domains.some(({ name }) =>
      Object.values(context.settings.domains).some((it) => it?.replicaOf === name),
    );
    const recovers =
      !servicesOnly && (hasComponents || hasReplicated || migrates || takesCheckpoints(context, instance));
    return [
      ...(recovers
        ? [
            thread(recoveryThreadName(instance.name), './guest/threads/recovery.ts', domains[0], {
              vcpu: recovery,
              restart: 'never',
            }),
          ]
        : []),
      ...(migrates
        ? [
            thread(migrationThreadName(instance.name), './guest/threads/migration/index.ts', domains[0], {
              vcpu: migration,
            }),
          ]
        : []),
    ];
  });
}
