// Three threads count under one mutex, and yield while they hold it.
import { createMutex, lockMutex, must, program, unlockMutex, yieldTurn } from '@faultline/platform/guest/lib';
import { joinAll, MIDDLE, pass, start } from './parts/test';

const THREADS = 3;
const TURNS = 4;

let mutex: u32 = 0;
let count: u32 = 0;

function add(): void {
  for (let turn = 0; turn < TURNS; turn++) {
    must(lockMutex(mutex));
    const before = count;
    yieldTurn();
    count = before + 1;
    must(unlockMutex(mutex));
  }
}

program.register(() => {
  mutex = must(createMutex());
  repeat(THREADS, () => start(add, MIDDLE));
  joinAll();
  return pass('count', count);
});
