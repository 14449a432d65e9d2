import type { CampaignLaboratory } from '@faultline/platform/faults';
import type { PaperExperiment } from '@faultline/platform/system';

// Their code is loaded on demand, since every run loads the plugin.
export const EXPERIMENTS: readonly PaperExperiment[] = [
  {
    name: 'table-1',
    title: 'The most vulnerable symbols',
    run: async (laboratory: CampaignLaboratory) => (await import('./symbols.js')).vulnerableSymbols(laboratory),
  },
  {
    name: 'figure-3',
    title: 'Wait-free against spinlock',
    run: async (laboratory) => (await import('./scaling.js')).scaling(laboratory),
  },
  {
    name: 'figure-4',
    title: 'Failures against the number of protected classes',
    run: async (laboratory: CampaignLaboratory) => (await import('./classes.js')).failuresByClassCount(laboratory),
  },
  {
    name: 'figure-5',
    title: 'The five codes',
    run: async (laboratory: CampaignLaboratory) => (await import('./codes.js')).compareCodes(laboratory),
  },
  {
    name: 'cost',
    title: 'Size and run time',
    run: async (laboratory: CampaignLaboratory) => (await import('./codes.js')).costs(laboratory),
  },
  {
    name: 'short',
    title: 'Where protection can make things worse',
    run: async (laboratory: CampaignLaboratory) => (await import('./classes.js')).shortBenchmarks(laboratory),
  },
  {
    name: 'idle-objects',
    title: 'Every flip in an idle object',
    run: async (laboratory: CampaignLaboratory) => (await import('./idle-objects.js')).everyFlip(laboratory),
  },
  {
    name: 'alarms',
    title: 'False alarms in fault-free runs',
    run: async (laboratory) => (await import('./alarms.js')).falseAlarms(laboratory),
  },
  {
    name: 'extensions',
    title: 'Differential updates, checks by word, and scrubbing',
    run: async (laboratory: CampaignLaboratory) => (await import('./classes.js')).pastThePaper(laboratory),
  },
];
