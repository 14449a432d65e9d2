import type { PaperExperiment } from '@faultline/platform/system';
import { BUDGETED_RECOVERY } from './budgeted-recovery.js';
import { BUDGETS } from './budgets.js';
import { CONTAINMENT } from './containment.js';
import { FIGURE_4 } from './figure4.js';
import { MIGRATION_COST } from './migration-cost.js';
import { OUTAGE } from './outage.js';
import { TEMPORAL_ISOLATION } from './temporal-isolation.js';
import { THROUGHPUT } from './throughput.js';

export const EXPERIMENTS: readonly PaperExperiment[] = [
  FIGURE_4,
  BUDGETS,
  TEMPORAL_ISOLATION,
  THROUGHPUT,
  MIGRATION_COST,
  BUDGETED_RECOVERY,
  OUTAGE,
  CONTAINMENT,
];
