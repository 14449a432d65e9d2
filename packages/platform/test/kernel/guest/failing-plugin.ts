// Raises failures on request. Every rung declines, but the one that the argument names.

import * as kernel from '@faultline/platform/guest/kernel';

const ID = option<u32>('tester.id');
let willingRung: u32 = 0;

function offer(rung: kernel.Scope): boolean {
  if (rung === willingRung) kernel.reportRecovered(rung, ID);
  return rung === willingRung;
}

function serve(thread: kernel.Thread, hypercall: u32): boolean {
  const call = hypercall - kernel.PLUGIN_HYPERCALLS * ID;
  willingRung = thread.argument(0);
  thread.complete(0);
  if (call === 0) kernel.raiseFailure(kernel.Scope.Object, kernel.Cause.Corruption, ID, 0);
  if (call === 1) kernel.panic('asked to');
  if (call === 2) store32(addressOf(serve), 0);
  if (call === 3) load32(kernel.RAM_BASE);
  return true;
}

kernel.onHypercall.register(serve);
kernel.recoverObject.register((_failure) => offer(kernel.Scope.Object));
kernel.recoverHart.register((_failure) => offer(kernel.Scope.Hart));
kernel.recoverKernel.register((_failure) => offer(kernel.Scope.Kernel));
