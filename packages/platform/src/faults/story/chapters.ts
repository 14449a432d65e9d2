// The wording of a run's story.

import type { TrapEvent } from '../../machine/index.js';
import { hex32 } from '../../support/index.js';
import type { EventKind, Observation, System, SystemEvent } from '../../system/index.js';
import type { Injection, Verdict } from '../experiment/result.js';
import { lineAt } from '../experiment/site.js';

export interface Chapter {
  readonly cycle: number;
  readonly hart: number;
  /** `injected`, `read`, `overwritten`, `diverged`, `unchanged`, `trap`, `output`, an event's kind, or `outcome`. */
  readonly kind: string;
  readonly text: string;
}

const LINE_FEED = 10;
const QUOTED_BYTES = 100;
const EXCEPTIONS: Readonly<Record<number, string>> = {
  0: 'misaligned fetch',
  1: 'fetch access fault',
  2: 'illegal instruction',
  3: 'breakpoint',
  4: 'misaligned load',
  5: 'load access fault',
  6: 'misaligned store',
  7: 'store access fault',
  11: 'environment call',
  12: 'fetch page fault',
  13: 'load page fault',
  15: 'store page fault',
};
const MODES = { 0: 'user', 1: 'supervisor', 3: 'machine' };

/** The events that belong to a failure and its recovery. */
export const FAILURE_EVENTS: readonly EventKind[] = [
  'detected',
  'escalated',
  'step',
  'recovered',
  'halted',
  'domain-lost',
  'instance-lost',
];

export function describeCode(system: System, pc: number, hart: number): string {
  const line = lineAt(system, pc);
  return system.symbols.describe(pc, hart) + (line ? ` (${line})` : '');
}

export function describeData(system: System, address: number, within = system.dataAt(address)): string {
  const symbol = system.symbols.atPhysical(address);
  if (!symbol) return hex32(address) + (within ? ` in ${within}` : '');
  return symbol.name + (address > symbol.physicalAddress ? `+${address - symbol.physicalAddress}` : '');
}

export function describeEvent({ kind, scope, plugin, cause, domain, name, instance, code }: SystemEvent): string {
  const by = plugin ?? 'the platform';
  if (kind === 'detected') return `${by} detects ${cause ?? 'a failure'} of scope ${scope}`;
  if (kind === 'escalated') return `the failure reaches the ${scope} rung`;
  if (kind === 'step') return `${by}: ${name ?? `step ${code}`}`;
  if (kind === 'recovered') return `${by} has recovered${scope ? ` the ${scope}` : ''}`;
  if (kind === 'halted') return `no rung took ${cause ?? 'the failure'}`;
  if (kind === 'domain-lost') return `${domain ?? `domain ${code}`} is lost${cause ? ` to ${cause}` : ''}`;
  return kind === 'instance-lost' ? `${instance} is given up` : [kind, domain ?? name].filter(Boolean).join(' ');
}

export function injectionChapter(system: System, { cycle, hart, pc, address, data, fault }: Injection): Chapter {
  const target = address === undefined ? '' : ` hits ${describeData(system, address, data)}`;
  return { cycle, hart, kind: 'injected', text: `${fault}${target} before ${describeCode(system, pc, hart)}` };
}

export function trapChapter(system: System, { cycle, hart, cause, from, pc, value }: TrapEvent): Chapter {
  const what = `${EXCEPTIONS[cause] ?? `exception ${cause}`}${value === 0 ? '' : ` (${hex32(value)})`}`;
  return { cycle, hart, kind: 'trap', text: `${what} in ${MODES[from]} mode at ${describeCode(system, pc, hart)}` };
}

/** The first console byte that differs. Only firmware's console can be compared byte for byte. */
export function outputChapter({ console }: Observation, golden: Observation): Chapter | undefined {
  const index = console.bytes.findIndex((byte, at) => byte !== golden.console.bytes[at]);
  if (index < 0) return undefined;
  const start = Math.max(console.bytes.subarray(0, index).lastIndexOf(LINE_FEED) + 1, index - QUOTED_BYTES / 2);
  const [ours, theirs] = [console.bytes, golden.console.bytes].map((bytes) =>
    JSON.stringify(new TextDecoder().decode(bytes.subarray(start, start + QUOTED_BYTES)).split('\n')[0]),
  );
  const text = `prints ${ours}, where the golden run has ${theirs}`;
  return { cycle: console.cycles[index], hart: console.harts[index], kind: 'output', text };
}

export function describeOutcome({ outcome, reason, survived }: Verdict): string {
  return `${outcome}${reason ? `: ${reason}` : ''} (${survived ? 'survived' : 'did not survive'})`;
}
