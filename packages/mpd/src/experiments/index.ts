import type { CampaignLaboratory } from '@faultline/platform/faults';
import type { PaperExperiment, Table } from '@faultline/platform/system';

type Study = (laboratory: CampaignLaboratory) => Promise<Table[]> | Table[];

// Loaded on demand, since most runs need none of them.
const STUDIES: readonly (readonly [name: string, title: string, load: () => Promise<Study>])[] = [
  ['table-5.1', 'The cost of merge and split', async () => (await import('./costs.js')).primitives],
  ['table-5.2', 'The cost of an invocation', async () => (await import('./costs.js')).invocations],
  ['figure-5.6', 'Throughput against merged domains', async () => (await import('./throughput.js')).stepwise],
  ['figure-5.8', 'Throughput of the policies', async () => (await import('./throughput.js')).policyThroughput],
  ['policies', 'Figures 5.9 and 5.10, and table 5.4', async () => (await import('./policies.js')).adaptation],
  ['figure-4.3', 'The heuristics against the optimum', async () => (await import('./heuristics.js')).heuristics],
  ['stress', 'Random merges and splits under load', async () => (await import('./stress.js')).stress],
  ['spread', 'How far injected faults spread', async () => (await import('./spread.js')).spread],
];

export const EXPERIMENTS: readonly PaperExperiment[] = STUDIES.map(([name, title, load]) => ({
  name,
  title,
  run: async (laboratory: CampaignLaboratory) => (await load())(laboratory),
}));
