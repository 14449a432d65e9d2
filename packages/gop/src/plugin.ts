// The mechanism's host half, without the studies that are built on it.
import { definePlugin, type FinishedRun, type ProgramPlace } from '@faultline/platform/system';
import { type Context, OPTIONS } from './options.js';
import { Selection } from './selection.js';
import { guardModules, protection, type WeavingPlace } from './weaving.js';

export type GopMetrics = Readonly<Record<'corrected' | 'uncorrectable', number>>;

/** The modules for a kernel, or for the domain of this name. There are none where nothing is to be protected. */
function modulesFor({ options, servicesOnly }: Context, domain?: string): string[] {
  if (servicesOnly) return [];
  if (domain === undefined)
    return [
      'guest/kernel.ts',
      ...guardModules(options),
      ...(options.scrubMicroseconds > 0 ? ['guest/scrubber.ts'] : []),
    ];
  return new Selection('gop.classes', options.classes).reachesDomain(domain)
    ? ['guest/user.ts', ...guardModules(options)]
    : [];
}

export function transformFor(
  context: Context,
  place: ProgramPlace,
  onGuard?: WeavingPlace['onGuard'],
): ReturnType<typeof protection> | undefined {
  const domain = place.kind === 'user' ? place.domain.name : undefined;
  if (place.kind === 'monitor' || modulesFor(context, domain).length === 0) return undefined;
  const domainNames = context.scenario.domains.map(({ name }) => name);
  return protection(context.options, { domain, domainNames, onGuard });
}

function measure({ events }: FinishedRun): GopMetrics {
  const count = (kind: string): number =>
    events.filter((event) => event.plugin === 'gop' && event.kind === kind).length;
  return { corrected: count('recovered'), uncorrectable: count('detected') - count('recovered') };
}

export const mechanism = definePlugin({
  name: 'gop',
  description: 'Generic object protection: objects that detect and repair their own memory errors',
  options: OPTIONS,
  guest: { kernel: (context) => modulesFor(context), user: (context, { name }) => modulesFor(context, name) },
  transform: transformFor,
  metrics: measure,
});
