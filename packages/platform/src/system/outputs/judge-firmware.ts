import type { Judgement, JudgingPeer, Observation, OutputVerdict, Verdict } from '../api/outputs.js';
import type { FirmwareSettings, Scenario } from '../scenario/scenario.js';
import { deviceVerdicts, stateVerdict } from './device-verdicts.js';
import { incomplete, RIGHT, wrong } from './judges.js';

function firstDifference(bytes: Uint8Array, golden: Uint8Array): number {
  let index = 0;
  while (index < bytes.length && bytes[index] === golden[index]) index++;
  return index;
}

function consoleVerdict({ console }: Observation, { console: golden }: Observation): Verdict {
  const index = firstDifference(console.bytes, golden.bytes);
  if (index < console.bytes.length) return wrong(`it differs from byte ${index} on`);
  const [length, expected] = [console, golden].map(({ bytes, dropped }) => bytes.length + dropped);
  if (length > expected) return wrong(`it has ${length - expected} bytes too many`);
  return length < expected ? incomplete(`${length} of ${expected} bytes`) : RIGHT;
}

export function judgeFirmware(
  scenario: Scenario,
  { result }: FirmwareSettings,
  peers: ReadonlyMap<string, JudgingPeer>,
  observed: Observation,
  golden: Observation,
): Judgement {
  const finished = observed.exitCode !== null;
  const verdicts: OutputVerdict[] = deviceVerdicts(scenario, peers, observed, golden, () => finished);
  if (result.console) verdicts.push({ output: 'console', domains: [], ...consoleVerdict(observed, golden) });
  result.memory.forEach(({ address }, range) => {
    const index = firstDifference(observed.memory[range], golden.memory[range]);
    const difference = index < golden.memory[range].length ? `it differs at byte ${index}` : undefined;
    verdicts.push({ output: `memory:${address}`, domains: [], ...stateVerdict(difference, finished) });
  });
  return {
    verdicts,
    wrong: verdicts.some(({ verdict }) => verdict === 'wrong'),
    missing: verdicts.some(({ verdict }) => verdict === 'incomplete'),
    lost: [],
    lossTolerated: true,
    probePassed: true,
    exitMatches: !result.exitCode || observed.exitCode === golden.exitCode,
    haltedByDetector: false,
  };
}
