// A policy that merges components 0 and 1 after 4 ms, and moves component 1 to component 2 another 5 ms later.

import { program, sleep } from '@faultline/platform/guest/lib';
import { changes } from '../../guest/policy/kernel-calls';

function main(): i32 {
  sleep(4000);
  changes.merge(0, 1);
  sleep(5000);
  changes.split(1);
  return changes.merge(1, 2);
}

program.register(main);
