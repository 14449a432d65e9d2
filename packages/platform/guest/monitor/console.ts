import { Board, TORN_LINE } from '../abi/index';
import { now } from '../common/index';
import { board } from './board';
import { writeConsole } from './hooks';
import { type Instance, MACHINE_INSTANCES } from './instance';

const UART_FIFO_CONTROL = Board.Uart + 2;
const UART_LINE_STATUS = Board.Uart + 5;
const FIFO_ENABLE = 1;
const FIFO_BYTES = 16;
const TRANSMITTER_EMPTY = 0x20;
const TURN_TIMEOUT_MICROSECONDS = 500;

const TORN_LINE_END = table<u8>([TORN_LINE, 10]);

/** Held by the instance whose line is going out, on a board that would otherwise mix their bytes. */
let turn: u32 = 0;

export function openUart(): void {
  store8(UART_FIFO_CONTROL, FIFO_ENABLE);
}

export function writeUart(_instance: Instance, address: u32, bytes: u32): void {
  const takesTurns = MACHINE_INSTANCES > 1 && !board.isFaultline;
  if (takesTurns) {
    // The holder may have died, so the wait is bounded.
    const deadline = now() + board.timeoutTicks(TURN_TIMEOUT_MICROSECONDS);
    while (atomicSwap(locationOf(turn), 1) !== 0 && now() < deadline);
  }
  for (const end = address + bytes; address < end;) {
    while ((load8(UART_LINE_STATUS) & TRANSMITTER_EMPTY) === 0);
    const burstEnd = end - address > FIFO_BYTES ? address + FIFO_BYTES : end;
    for (; address < burstEnd; address++) store8(Board.Uart, load8(address));
  }
  if (takesTurns) atomicSwap(locationOf(turn), 0);
}

/** The instance's kernel lets one hart write at a time. */
export function writeLine(instance: Instance, address: u32, bytes: u32): void {
  if (instance.swapWriting(true)) writeConsole(instance, addressOf(TORN_LINE_END), TORN_LINE_END.length);
  writeConsole(instance, address, bytes);
  instance.swapWriting(false);
}
