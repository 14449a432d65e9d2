import type { Faults } from '../spec/fault.js';

/** Which faults a campaign injects. It is JSON, and with the image it decides every result. */
export interface CampaignSettings {
  /** A model (`reg` by default), with parameters (`burst:width=4`), or a mix in proportions (`reg=70,mem=20,core=10`). */
  readonly faults?: string;
  /** Exactly these runs instead of a model; see `readFaultList`. */
  readonly faultList?: readonly Faults[];
  /** `all` (default), `kernel`, `monitor`, `user`, `idle`, `system`, or an instance, domain or symbol. */
  readonly where?: string;
  /** `FROM..TO` in cycles, either of which may be left out, or `all`. By default, from the workload to the probe. */
  readonly window?: string;
  /** Default 1,068. */
  readonly samples?: number;
  /** Half the width of the widest 95% interval, as `0.01` or `1%`. It chooses `samples`. */
  readonly margin?: number | string;
  readonly exhaustive?: boolean;
  /** Default true. It changes how many experiments are executed, and no result. */
  readonly prune?: boolean;
  /** Chooses the sample. By default the machine's seed. */
  readonly seed?: number;
  /** A run that has not ended by this cycle is a hang. By default the scenario's, or else set by the golden run. */
  readonly limitCycles?: number;
}
