import { serialize } from 'node:v8';
import { Piscina } from 'piscina';
import { EnvironmentError, messageOf } from '../errors.js';
import { errorOf, type Reply, type Task, type Work } from './protocol.js';

const MOST_ATTEMPTS = 3;

/** Worker threads. One that dies is replaced, and its batch is run again. */
export class ThreadPool {
  private readonly threads: Piscina<Task, Reply>;
  private works = 0;
  private closed = false;

  constructor(
    jobs: number,
    private readonly onNote?: (message: string) => void,
  ) {
    this.threads = new Piscina({
      filename: new URL('thread.js', import.meta.url).href,
      minThreads: 0,
      maxThreads: jobs,
      // An idle thread holds a golden run and translated code, which are dear to make again.
      idleTimeout: Infinity,
      recordTiming: false,
    });
    // A thread that dies between tasks has lost nothing, and is replaced when it is next needed.
    this.threads.on('error', (error: unknown) => onNote?.(`an idle worker thread died: ${messageOf(error)}`));
  }

  /** Gives a function that runs one batch of this work, and returns the `Batch` as JSON. */
  take(work: Work): (index?: number) => Promise<string> {
    const bytes = serialize(work);
    const shared = new SharedArrayBuffer(bytes.length);
    new Uint8Array(shared).set(bytes);
    const workId = ++this.works;
    return async (index) => {
      const reply = await this.persist({ workId, work: shared, index });
      if (typeof reply !== 'string') throw errorOf(reply);
      return reply;
    };
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.threads.destroy();
  }

  /** A thread answers with its own errors, so a rejection means that it died. */
  private async persist(task: Task): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.threads.run(task);
      } catch (error) {
        if (this.closed) throw error;
        if (attempt === MOST_ATTEMPTS) {
          throw new EnvironmentError(
            `a worker thread died ${MOST_ATTEMPTS} times on one batch (${messageOf(error)}); if memory is short, use fewer --jobs`,
          );
        }
        this.onNote?.(`a worker thread died (${messageOf(error)}); its batch runs again`);
      }
    }
  }
}
