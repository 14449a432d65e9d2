// The outputs decide what is right. The trace only tells which of the missing ones the system knew that it had lost.

import { ExitCode } from '../../../guest/abi/index.js';
import type {
  Judge,
  Judgement,
  JudgingPeer,
  Observation,
  OutputLine,
  OutputVerdict,
  SystemEvent,
} from '../api/outputs.js';
import type { ActivePlugin } from '../plugins/context.js';
import type { Domain, Scenario } from '../scenario/scenario.js';
import { type DecodedConsole, decodeConsole } from './console.js';
import { deviceVerdicts } from './device-verdicts.js';
import { decodeEvents } from './events.js';
import { findJudge, wrong } from './judges.js';

/** How a domain's last incarnation ended: with an exit code, by a failure, or not at all. */
type Fate = number | 'lost' | 'alive';

interface Digest extends DecodedConsole {
  readonly events: readonly SystemEvent[];
  readonly fates: ReadonlyMap<string, Fate>;
}

interface OutputGroup {
  readonly output: string;
  readonly domains: readonly string[];
  readonly judge: Judge;
  readonly options: Domain['judge']['options'];
}

function fatesOf(events: readonly SystemEvent[], { domains }: Scenario): Map<string, Fate> {
  const fates = new Map<string, Fate>();
  for (const { kind, domain = '', instance, detail } of events) {
    if (kind === 'domain-created') fates.set(domain, 'alive');
    else if (kind === 'domain-exited') fates.set(domain, detail);
    else if (kind === 'domain-lost') fates.set(domain, 'lost');
    else if (kind === 'instance-lost') {
      for (const { name, start } of domains.filter((it) => it.instance === instance)) {
        if (fates.get(name) === 'alive' || (start && !fates.has(name))) fates.set(name, 'lost');
      }
    }
  }
  return fates;
}

function linesOf({ lines }: Digest, { domains }: OutputGroup): readonly OutputLine[] {
  return domains.length === 1
    ? lines[domains[0]]
    : domains.flatMap((name) => lines[name]).sort((a, b) => a.cycle - b.cycle);
}

function isTolerated(lost: readonly Domain[], { domains, mayLose }: Scenario): boolean {
  const applications = new Set(lost.map(({ application }) => application));
  if (applications.size === 0) return true;
  if (!domains.some(({ awaited, application }) => awaited && !applications.has(application))) return false;
  if (typeof mayLose === 'number') return applications.size <= mayLose;
  return lost.every(({ application, instance }) => mayLose.includes(application) || mayLose.includes(instance));
}

export class KernelJudge {
  private readonly groups: readonly OutputGroup[];
  /** A campaign judges every run against the same golden one. */
  private readonly goldenDigests = new WeakMap<Observation, Digest>();

  constructor(
    private readonly scenario: Scenario,
    private readonly plugins: readonly ActivePlugin[],
    private readonly peers: ReadonlyMap<string, JudgingPeer>,
  ) {
    const { domains } = scenario;
    this.groups = domains
      .filter((domain) => domains.find(({ output }) => output === domain.output) === domain)
      .map(({ output, judge }) => ({
        output,
        domains: domains.filter((domain) => domain.output === output).map(({ name }) => name),
        judge: findJudge(judge, plugins),
        options: judge.options,
      }));
  }

  judge(observation: Observation, goldenObservation: Observation): Judgement {
    const observed = this.digest(observation);
    const golden = this.goldenDigests.get(goldenObservation) ?? this.digest(goldenObservation);
    this.goldenDigests.set(goldenObservation, golden);

    const exitMatches = observation.exitCode === goldenObservation.exitCode;
    const endedAsGolden = (name: string): boolean => observed.fates.get(name) === golden.fates.get(name);
    const finished = (names: readonly string[]): boolean =>
      names.every((name) => endedAsGolden(name) && (exitMatches || typeof golden.fates.get(name) === 'number'));
    const verdicts = [
      ...this.lineVerdicts(observed, golden),
      ...deviceVerdicts(this.scenario, this.peers, observation, goldenObservation, finished),
    ];

    const unfinished = verdicts.filter(({ verdict }) => verdict === 'incomplete');
    const failed = this.scenario.domains.filter(({ name, output, probe }) => {
      const fate = observed.fates.get(name) ?? 'alive';
      if (probe || fate === 'alive' || fate === ExitCode.Success || endedAsGolden(name)) return false;
      // Its work was done by then, or a replica finished it.
      const hasOutput = this.groups.some((group) => group.output === output && linesOf(golden, group).length > 0);
      return !hasOutput || verdicts.some(({ domains, verdict }) => verdict !== 'right' && domains.includes(name));
    });
    const lostInstances = observed.events
      .filter(({ kind }) => kind === 'instance-lost')
      .map(({ instance }) => instance);
    // A domain that the loss kept from starting or finishing is lost with its application or instance.
    const lost = this.scenario.domains.filter(
      (domain) =>
        failed.includes(domain) ||
        (!domain.probe &&
          (failed.some(({ application }) => application === domain.application) ||
            lostInstances.includes(domain.instance)) &&
          unfinished.some(({ domains }) => domains.length === 1 && domains[0] === domain.name)),
    );
    const probes = this.scenario.domains.filter(({ probe }) => probe);
    const excused = [...lost, ...probes].map(({ name }) => name);
    return {
      verdicts,
      wrong: verdicts.some(({ verdict }) => verdict === 'wrong'),
      missing: unfinished.some(({ domains }) => !domains.some((name) => excused.includes(name))),
      lost: lost.map(({ name }) => name),
      lossTolerated: isTolerated(lost, this.scenario),
      probePassed: probes.every(
        ({ name, instance }) =>
          lostInstances.includes(instance) ||
          verdicts.some(({ output, verdict }) => output === name && verdict === 'right'),
      ),
      exitMatches,
      haltedByDetector: observed.events.some(({ kind, plugin }) => kind === 'halted' && plugin !== undefined),
    };
  }

  private digest({ console, records }: Observation): Digest {
    const events = decodeEvents(
      records,
      this.scenario,
      this.plugins.map(({ plugin }) => plugin),
    );
    return { ...decodeConsole(console, this.scenario), events, fates: fatesOf(events, this.scenario) };
  }

  private lineVerdicts(observed: Digest, golden: Digest): OutputVerdict[] {
    const verdicts = this.groups.map((group): OutputVerdict => {
      const { output, domains, judge, options } = group;
      return { output, domains, ...judge.judge(linesOf(observed, group), linesOf(golden, group), options) };
    });
    for (const { name } of observed.garbled.length > 0 ? this.scenario.instances : []) {
      const line = observed.garbled.find(({ instance }) => instance === name);
      if (line)
        verdicts.push({
          output: `${name}:console`,
          domains: [],
          ...wrong(`${JSON.stringify(line.text.slice(0, 80))} is garbled`),
        });
    }
    return verdicts;
  }
}
