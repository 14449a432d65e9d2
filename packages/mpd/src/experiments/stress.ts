// Random merges and splits while the server works on four harts.

import type { Machine } from '@faultline/platform/machine';
import type { Laboratory, System, Table } from '@faultline/platform/system';
import { sumOf } from '../metrics.js';
import { webScenario } from '../web/scenario.js';
import { runWeb } from './web-run.js';

/** The policy holds the kernel's lock most of the time, so a reply may be slow. One that is lost still breaks its connection. */
const PATIENCE_CYCLES = 20_000_000;

export interface StressResult {
  readonly operations: number;
  readonly replies: number;
  readonly brokenConnections: number;
  readonly staleExtensions: number;
  readonly failures: number;
  readonly staleMappings: number;
  readonly leakedFrames: number;
}

export function stressSystem(laboratory: Laboratory, requests: number): Promise<System> {
  const scenario = webScenario({ requests, intervalCycles: 0, timeoutCycles: PATIENCE_CYCLES });
  const auditor = { name: 'auditor', program: 'mpd/auditor', privileged: true, args: ['connections'] };
  const waiting = (scenario.domains ?? []).map((domain) => ({ ...domain, start: false }));
  return laboratory.build(
    { ...scenario, domains: [...waiting, auditor] },
    { harts: 4, checkFences: true, set: ['mpd.policy=random', 'mpd.periodMicroseconds=1000'] },
  );
}

export function runStress(system: System, machine: Machine = system.createMachine()): StressResult {
  const { peer, events, windows } = runWeb(system, machine);
  const [audit] = system.outputs(machine.consoleOutput()).auditor;
  return {
    operations: sumOf(windows, ({ merges, splits }) => merges + splits),
    replies: peer.answered,
    brokenConnections: peer.broken,
    staleExtensions: events.filter(({ name }) => name === 'extend-stale').length,
    failures: events.filter(({ kind }) => kind === 'detected').length,
    staleMappings: machine.staleMappings().length,
    leakedFrames: Number(audit.text.split(' ').at(-1)),
  };
}

export async function stress(laboratory: Laboratory): Promise<Table[]> {
  const result = runStress(await stressSystem(laboratory, laboratory.quick ? 10 : 200));
  const rows = [
    ['merges and splits that changed the configuration', result.operations],
    ['right replies; any wrong one fails the experiment', result.replies],
    ['broken connections', result.brokenConnections],
    ['stale protection domains extended for a direct call', result.staleExtensions],
    ['faults that reached the ladder', result.failures],
    ['uses of a mapping without its sfence.vma', result.staleMappings],
    ['kernel frames leaked', result.leakedFrames],
  ];
  return [{ title: 'Random merges and splits on four harts', columns: ['what', 'count'], rows }];
}
