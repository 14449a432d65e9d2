import type { JudgingPeer, Observation, OutputVerdict, Verdict } from '../api/outputs.js';
import { SECTOR_BYTES } from '../scenario/resolve-devices.js';
import type { BlockDevice, Scenario } from '../scenario/scenario.js';
import { incomplete, RIGHT, wrong } from './judges.js';

/** Whether the domains that make an output have run to their end. For firmware there are none. */
export type FinishedTest = (domains: readonly string[]) => boolean;

/** What is overwritten as a run goes on, as a disk or memory is, can be called wrong only once its writer has finished. */
export function stateVerdict(difference: string | undefined, finished: boolean): Verdict {
  if (difference === undefined) return RIGHT;
  return finished ? wrong(difference) : incomplete(difference);
}

function differingSectors(observed: Observation['disks'][string], golden: Observation['disks'][string]): number[] {
  const expected = new Map(golden.map(({ sector, bytes }) => [sector, bytes]));
  const differing = observed.filter(({ sector, bytes }) => {
    const right = expected.get(sector);
    expected.delete(sector);
    return !right || Buffer.compare(bytes, right) !== 0;
  });
  return [...differing.map(({ sector }) => sector), ...expected.keys()].sort((a, b) => a - b);
}

function diskVerdicts(
  disk: BlockDevice,
  sectors: readonly number[],
  workload: readonly string[],
  finished: FinishedTest,
): OutputVerdict[] {
  const partOf = (sector: number): BlockDevice['parts'][number] | undefined =>
    disk.parts.find(({ offset, size }) => sector * SECTOR_BYTES >= offset && sector * SECTOR_BYTES < offset + size);
  return [...disk.parts, undefined].map((part) => {
    const own = sectors.filter((sector) => partOf(sector) === part);
    const difference = own.length === 0 ? undefined : `${own.length} sectors differ, from sector ${own[0]}`;
    // On a disk that has parts, what lies outside them is nobody's to write.
    const isUnowned = !part && disk.parts.length > 0;
    const domains = part ? [part.domain] : isUnowned ? [] : workload;
    return {
      output: part ? `${disk.name}:${part.domain}` : disk.name,
      domains,
      ...stateVerdict(difference, isUnowned || finished(domains)),
    };
  });
}

export function deviceVerdicts(
  scenario: Scenario,
  peers: ReadonlyMap<string, JudgingPeer>,
  observed: Observation,
  golden: Observation,
  finished: FinishedTest,
): OutputVerdict[] {
  if (scenario.devices.length === 0) return [];
  const workload = scenario.domains.filter(({ awaited }) => awaited).map(({ name }) => name);
  return scenario.devices.flatMap((device) => {
    const { name } = device;
    if (device.type === 'block') {
      return diskVerdicts(device, differingSectors(observed.disks[name], golden.disks[name]), workload, finished);
    }
    const verdict = peers.get(name)?.judge(observed.peers[name], golden.peers[name]) ?? RIGHT;
    return { output: name, domains: device.domain === undefined ? workload : [device.domain], ...verdict };
  });
}
