// Basic thread functions: starting, sleeping, changing priority, and joining with and without a time-out.
import { join, must, program, setPriority, Status } from '@faultline/platform/guest/lib';
import { delay, expect, HIGH, inTicks, joinAll, LOW, MIDDLE, pass, reach, start } from './parts/test';

const ROUNDS = 3;
const STAGES = 5;

let base: u32 = 0;
let work: u32 = 1;

function sleeper(): void {
  const carried = work * 7;
  reach(base + 2);
  delay(10);
  reach(base + 4);
  must(setPriority(LOW));
  delay(5);
  work = carried + base;
}

program.register(() => {
  for (let round: u32 = 0; round < ROUNDS; round++) {
    base = round * STAGES;
    const thread = start(sleeper, MIDDLE);
    reach(base + 1);
    expect(join(thread, inTicks(3)) === Status.TimedOut);
    reach(base + 3);
    must(setPriority(LOW));
    joinAll();
    reach(base + 5);
    must(setPriority(HIGH));
  }
  return pass('work', work);
});
