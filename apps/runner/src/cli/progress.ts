import { SingleBar } from 'cli-progress';
import type { Progress } from '../campaign/options.js';
import { duration, integer, printable } from '../text/format.js';
import { note } from './output.js';

const LOG_INTERVAL_MS = 10_000;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

/** Shows campaigns on standard error: a bar on a terminal, and a line now and then in a log. */
export class ProgressDisplay {
  private bar?: SingleBar;
  private first?: Progress;
  private startedAt = 0;
  private loggedAt = 0;

  readonly update = (progress: Progress): void => {
    if (this.first?.label !== progress.label) this.start(progress);
    if (progress.done === progress.total) return this.stop();
    if (this.bar) return this.bar.update(progress.done, { status: this.status(progress) });
    if (performance.now() - this.loggedAt < LOG_INTERVAL_MS) return;
    this.loggedAt = performance.now();
    process.stderr.write(`${this.status(progress)}\n`);
  };

  /** A message that does not tear the bar. */
  readonly note = (message: string): void => {
    if (this.bar) process.stderr.write(ERASE_LINE);
    note(message);
  };

  stop(): void {
    this.bar?.stop();
    this.bar = this.first = undefined;
  }

  private start(progress: Progress): void {
    this.stop();
    this.first = progress;
    this.startedAt = this.loggedAt = performance.now();
    if (!process.stderr.isTTY || progress.done === progress.total) return;
    this.bar = new SingleBar({
      format: (_options, { progress: share }, { status }: { status: string }) =>
        `${'█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${status}`,
      clearOnComplete: true,
      // Cut at the terminal's edge by us: turning its wrapping off would outlast a `kill -9`.
      linewrap: true,
    });
    this.bar.start(progress.total, progress.done, { status: this.status(progress) });
  }

  private status({ label, done, total }: Progress): string {
    const count = `${integer(done)}/${integer(total)}`;
    const rate = (done - (this.first?.done ?? 0)) / ((performance.now() - this.startedAt) / 1000);
    const pace = rate > 0 ? `, ${integer(Math.max(rate, 1))}/s, ${duration((total - done) / rate)} left` : '';
    return `${count}${pace}  ${printable(label)}`;
  }
}
