// The recovery thread. It exists so that recovery has a VCPU: the work is done in the kernel and the monitor.

import { program } from '@faultline/platform/guest/lib';
import { Call } from '../abi/index';
import { callKernel } from '../lib/call';

function main(): i32 {
  return callKernel(Call.Recover);
}

program.register(main);
