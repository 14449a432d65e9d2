import { lazyExperiment, type PaperExperiment } from '@faultline/platform/system';

export const EXPERIMENTS: readonly PaperExperiment[] = [
  lazyExperiment('table-5.1', 'The cost of merge and split', async () => (await import('./costs.js')).primitives),
  lazyExperiment('table-5.2', 'The cost of an invocation', async () => (await import('./costs.js')).invocations),
  lazyExperiment(
    'figure-5.6',
    'Throughput against merged domains',
    async () => (await import('./throughput.js')).stepwise,
  ),
  lazyExperiment(
    'figure-5.8',
    'Throughput of the policies',
    async () => (await import('./throughput.js')).policyThroughput,
  ),
  lazyExperiment(
    'policies',
    'Figures 5.9 and 5.10, and table 5.4',
    async () => (await import('./policies.js')).adaptation,
  ),
  lazyExperiment(
    'figure-4.3',
    'The heuristics against the optimum',
    async () => (await import('./heuristics.js')).heuristics,
  ),
  lazyExperiment('stress', 'Random merges and splits under load', async () => (await import('./stress.js')).stress),
  lazyExperiment('spread', 'How far injected faults spread', async () => (await import('./spread.js')).spread),
];
