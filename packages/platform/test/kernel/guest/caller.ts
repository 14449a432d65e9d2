// Makes hypercall a0 of the image's first plugin with the argument a1, and gives the kernel time to finish.

import * as lib from '@faultline/platform/guest/lib';

function main(call: u32, argument: u32): i32 {
  lib.setAffinity(1);
  lib.reportDecimal('result', environmentCall(lib.PLUGIN_HYPERCALLS + call, 0, argument));
  lib.sleep(2000);
  return 0;
}

lib.program.register(main);
