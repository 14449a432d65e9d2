import { worker } from '../../library/worker.js';
import { EXIT } from '../exit.js';
import type { JsonFlag } from '../flags.js';
import { note, printJson } from '../output.js';

interface WorkerFlags extends JsonFlag {
  readonly queue: string;
  readonly jobs?: number;
  readonly idleExit?: number;
}

export async function workerCommand({ queue, jobs, idleExit, json }: WorkerFlags): Promise<number> {
  const controller = new AbortController();
  // Once each: a second Ctrl-C ends the process without waiting for its batches.
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort());
  const result = await worker(queue, { jobs, idleExitSeconds: idleExit, signal: controller.signal, onNote: note });
  if (json) printJson(result);
  return EXIT.ok;
}
