import { Line } from '@faultline/platform/guest/lib';
import { call, open } from '../component/index';
import { alive, MAX_PATH_BYTES } from './common';

const DIGIT_ZERO = 0x30;
/** The length of `/a?`. */
const QUERY_START = 3;

/** The loop of a persistent CGI service. It answers `/x?n` with `label n: result`. */
export function serveRequests(take: u32, reply: u32, label: string, compute: (n: u32) => u32): never {
  // The number of the job, and then its path.
  const job = onStack(array<u32>(1 + MAX_PATH_BYTES / 4));
  const answer = onStack(new Line());
  open();
  for (;;) {
    const bytes = alive(call(take, 0, 0, addressOf(job), 4 + MAX_PATH_BYTES));
    if (bytes <= 0) continue;
    let n: u32 = 0;
    for (let at = 4 + QUERY_START; at < bytes; at++) n = n * 10 + load8(addressOf(job) + at) - DIGIT_ZERO;
    answer.clear().text(label).text(' ').decimal(n).text(': ').decimal(compute(n)).end();
    alive(call(reply, job[0], 0, answer.address, answer.length));
  }
}
