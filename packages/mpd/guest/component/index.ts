// What a component imports. It provides its functions, calls `open`, and then works or calls `serveForever`.

import { exit, PLUGIN_HYPERCALLS, Status } from '@faultline/platform/guest/lib';
import { Call, STACK_BYTES, STACKS } from '../protocol';

export { MAX_BUFFER_BYTES } from '../protocol';

const FIRST_CALL = option<u32>('mpd.id') * PLUGIN_HYPERCALLS;
const NOT_OPENED = 126;

/** Every function of an interface has this shape. A buffer is word-aligned, with room for whole words. */
export type Operation = (a0: u32, a1: u32, buffer: u32, bytes: u32) => i32;

/** @align 16 */
const stacks = array<u8>(option<boolean>('mpd.serves') ? STACKS * STACK_BYTES : 16);

/**
 * Calls through a capability, such as `option<u32>('mpd.tcp.read')`. The compiler refuses one that the scenario has not
 * declared. The result is `PeerLost` if the server is gone.
 * @inline
 */
export function call(capability: u32, a0: u32 = 0, a1: u32 = 0, buffer: u32 = 0, bytes: u32 = 0): i32 {
  return fromAddress<Operation>(linkerSymbol('textStart') + capability)(a0, a1, buffer, bytes);
}

/** Names the code of a declared function, such as `option<u32>('mpd.provides.read')`. */
export function provide(declared: u32, operation: Operation): void {
  environmentCall(FIRST_CALL + Call.Provide, 0, declared, addressOf(operation));
}

/** From here on the component can call and be called. It exits if a declared function has not been provided. */
export function open(): void {
  const status = environmentCall(
    FIRST_CALL + Call.Open,
    0,
    addressOf(invokeKernel),
    addressOf(leave),
    addressOf(stacks),
  );
  if (status !== Status.Ok) exit(NOT_OPENED);
}

/** For a component that runs on its callers' threads only. */
export function serveForever(): never {
  for (;;) environmentCall(FIRST_CALL + Call.Park, 0);
}

/** Where a capability points while its server is in another protection domain. `a5` asks for a retry. */
function invokeKernel(): never {
  return asm`
  1:
    li a7, ${FIRST_CALL + Call.Invoke}
    ecall
    bnez a5, 1b
    ret
  `;
}

/** The return address of a function that the kernel has invoked. */
function leave(): never {
  return asm`
    li a7, ${FIRST_CALL + Call.Return}
    ecall
    .word 0
  `;
}
