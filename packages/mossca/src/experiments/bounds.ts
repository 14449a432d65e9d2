import { isInputError } from '@faultline/platform/support';
import type { Cell, Laboratory, PaperExperiment, System, Table } from '@faultline/platform/system';
import { latencyTable } from '../commands.js';
import { type ObservedFlow, observeMesh, planOfSystem } from '../flows.js';
import { metricsOf } from '../metrics.js';
import { randomScenario } from '../scenarios/random.js';

const CONFIGURATIONS = { full: 200, quick: 6 };
const KINDS = ['sampling', 'queuing', 'request', 'input'] as const;
const KILL_AFTER_CYCLES = 100_000;

export interface Soak {
  refused: number;
  killed: number;
  /** Runs that did not end as they should, or in which a transaction did not fit its slot. */
  failed: number;
  /** Of a slot, by the longest transaction. */
  slotShare: number;
  readonly flows: ObservedFlow[];
}

/** Where `p0` has a spare, its node dies under load, and the bounds have to hold all the same. */
function faultFor(system: System): string | undefined {
  const member = planOfSystem(system).members.find(({ name }) => name === 'p0');
  if (!member || member.places.length === 1) return undefined;
  const cycle = member.domain.args[0] * planOfSystem(system).cyclesPerMicrosecond + KILL_AFTER_CYCLES;
  return `core,hart=${member.places[0].node.instance.firstHart},cycle=${cycle}`;
}

/** Takes seeds from 0 until so many configurations have been admitted. */
export async function soak(laboratory: Laboratory, configurations: number): Promise<Soak> {
  const result: Soak = { refused: 0, killed: 0, failed: 0, slotShare: 0, flows: [] };
  for (let seed = 0; seed - result.refused < configurations; seed++) {
    if (seed % 20 === 0) laboratory.progress(`random configuration ${seed}`);
    const system = await laboratory.build(randomScenario(seed)).catch((error: unknown) => {
      if (!isInputError(error) || !/the flow|does not fit/.test(error.message)) throw error;
    });
    if (!system) {
      result.refused++;
      continue;
    }
    const fault = faultFor(system);
    const run = observeMesh(system, fault);
    const { overruns, members } = metricsOf(run);
    result.killed += Number(fault !== undefined);
    result.failed += Number(run.outcome !== (fault ? 'recovered' : 'masked') || overruns > 0);
    const shares = planOfSystem(system).servers.map(
      (it) => (members[it.member.name].transactionCycles ?? 0) / it.slotCycles,
    );
    result.slotShare = Math.max(result.slotShare, ...shares);
    result.flows.push(...run.flows.filter(({ worstCycles }) => worstCycles !== null));
  }
  return result;
}

function soakTable({ refused, killed, failed, slotShare, flows }: Soak, configurations: number): Table {
  return {
    title: `${configurations} random admitted configurations under saturating load`,
    columns: [
      'Kind',
      'Flows',
      'Messages',
      'Beyond their bound',
      { title: 'Worst ÷ bound, median', format: 'percent' },
      { title: 'Highest', format: 'percent' },
    ],
    rows: KINDS.map((kind): Cell[] => {
      const own = flows.filter((flow) => flow.kind === kind);
      const shares = own.map(({ worstCycles, boundCycles }) => Number(worstCycles) / boundCycles).sort((a, b) => a - b);
      const messages = own.reduce((total, flow) => total + flow.messages, 0);
      return [
        kind,
        own.length,
        messages,
        shares.filter((it) => it > 1).length,
        shares[shares.length >> 1] ?? null,
        shares.at(-1) ?? null,
      ];
    }),
    notes: [
      `The analysis refused ${refused} more. In ${killed} of the admitted ones a node dies under load and its work moves to a spare.`,
      `${failed} runs had a false alarm, a lost partition or a transaction that overran. The longest took ${Math.round(slotShare * 100)}% of its slot.`,
    ],
  };
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const tables: Table[] = [];
  for (const target of laboratory.quick ? ['mossca/avionics'] : ['mossca/avionics', 'mossca/large']) {
    laboratory.progress(target);
    const table = latencyTable(await laboratory.build(target), `Bound and worst observed latency in ${target}`);
    const chart = { kind: 'bar', x: 'Flow', y: ['Bound (µs)', 'Worst observed (µs)'], yLabel: 'µs' } as const;
    tables.push(tables.length === 0 ? { ...table, chart } : table);
  }
  const configurations = CONFIGURATIONS[laboratory.quick ? 'quick' : 'full'];
  return [...tables, soakTable(await soak(laboratory, configurations), configurations)];
}

export const BOUNDS: PaperExperiment = { name: 'bounds', title: 'Latencies stay within their bounds', run };
