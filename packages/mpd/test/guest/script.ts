// A policy that merges components 0 and 1 after 4 ms, and splits them 5 ms later. Component 2 is behind a boundary.

import { program, reportDecimal, sleep } from '@faultline/platform/guest/lib';
import { changes } from '../../guest/policy/kernel-calls';

function main(): i32 {
  sleep(4000);
  reportDecimal('merge', changes.merge(0, 1));
  reportDecimal('across the boundary', changes.merge(0, 2));
  reportDecimal('no such component', changes.merge(0, 3));
  sleep(5000);
  reportDecimal('split', changes.split(1));
  return 0;
}

program.register(main);
