import type { ExecutionOptions } from '../campaign/options.js';
import { ProgressDisplay } from './progress.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export type Watch = Required<Pick<ExecutionOptions, 'signal' | 'onProgress' | 'onNote'>>;

/**
 * Shows the progress of campaigns, and lets Ctrl-C stop one in good order. Signals are caught only while batches run:
 * a handler cannot interrupt a golden run, and at any other time the process may just as well die.
 */
export async function watched<T>(work: (watch: Watch) => Promise<T>): Promise<T> {
  const display = new ProgressDisplay();
  const controller = new AbortController();
  let catching = false;
  const stop = (): void => {
    catchSignals(false);
    controller.abort();
  };
  const catchSignals = (wanted: boolean): void => {
    if (wanted !== catching) for (const name of STOP_SIGNALS) process[wanted ? 'on' : 'off'](name, stop);
    catching = wanted;
  };
  try {
    return await work({
      signal: controller.signal,
      onNote: display.note,
      onProgress(progress) {
        catchSignals(progress.done < progress.total && !controller.signal.aborted);
        display.update(progress);
      },
    });
  } finally {
    catchSignals(false);
    display.stop();
  }
}
