import type { PaperExperiment } from '@faultline/platform/system';
import { BOOT } from './boot.js';
import { BOUNDS } from './bounds.js';
import { CONTAINMENT } from './containment.js';
import { FAIL_OVER } from './fail-over.js';
import { INTERFERENCE } from './interference.js';
import { JITTER } from './jitter.js';

/** The paper has no figures. These answer its six challenges. */
export const EXPERIMENTS: readonly PaperExperiment[] = [BOUNDS, INTERFERENCE, JITTER, BOOT, FAIL_OVER, CONTAINMENT];
