import { lazyExperiment, type PaperExperiment } from '@faultline/platform/system';

export const EXPERIMENTS: readonly PaperExperiment[] = [
  lazyExperiment(
    'table-1',
    'The most vulnerable symbols',
    async () => (await import('./symbols.js')).vulnerableSymbols,
  ),
  lazyExperiment('figure-3', 'Wait-free against spinlock', async () => (await import('./scaling.js')).scaling),
  lazyExperiment(
    'figure-4',
    'Failures against the number of protected classes',
    async () => (await import('./classes.js')).failuresByClassCount,
  ),
  lazyExperiment('figure-5', 'The five codes', async () => (await import('./codes.js')).compareCodes),
  lazyExperiment('cost', 'Size and run time', async () => (await import('./codes.js')).costs),
  lazyExperiment(
    'short',
    'Where protection can make things worse',
    async () => (await import('./classes.js')).shortBenchmarks,
  ),
  lazyExperiment(
    'idle-objects',
    'Every flip in an idle object',
    async () => (await import('./idle-objects.js')).everyFlip,
  ),
  lazyExperiment('alarms', 'False alarms in fault-free runs', async () => (await import('./alarms.js')).falseAlarms),
  lazyExperiment(
    'extensions',
    'Differential updates, checks by word, and scrubbing',
    async () => (await import('./classes.js')).pastThePaper,
  ),
];
