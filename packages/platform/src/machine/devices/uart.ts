import type { Device, DeviceContext } from '../api/device.js';
import { BOARD } from '../board.js';

const enum Register {
  Data,
  InterruptEnable,
  InterruptId,
  LineControl,
  ModemControl,
  LineStatus,
  ModemStatus,
  Scratch,
}
const enum Enable {
  Received = 1,
  TransmitterEmpty = 2,
  All = 0xf,
}
const enum Id {
  None = 1,
  TransmitterEmpty = 2,
  Received = 4,
  FifosOn = 0xc0,
}
const enum FifoControl {
  On = 1,
  ClearReceiver = 2,
}
const DIVISOR_LATCH = 0x80;
const LOOPBACK = 0x10;
const MODEM_CONTROL_BITS = 0x1f;
const DATA_READY = 1;
const TRANSMITTER_IDLE = 0x60;
/** Carrier, data set ready and clear to send. */
const MODEM_CONNECTED = 0xb0;
const FIFO_BYTES = 16;

interface UartState {
  /** Bytes of the input that the guest has taken. */
  consumed: number;
  /** Bytes sent in loopback mode, a character for each. */
  looped: string;
  enable: number;
  lineControl: number;
  modemControl: number;
  scratch: number;
  divisor: number;
  fifosOn: boolean;
  emptyPending: boolean;
}

/** A 16550 with an infinitely fast line. Input waits until the guest takes it, so none is ever lost. */
export class Uart implements Device<UartState> {
  readonly name = 'uart';
  readonly base = BOARD.uart;
  readonly size = 0x100;
  readonly node = {
    name: 'serial',
    properties: { compatible: 'ns16550a', 'clock-frequency': 3_686_400, interrupts: BOARD.uartIrq },
  };
  state: UartState = {
    consumed: 0,
    looped: '',
    enable: 0,
    lineControl: 0,
    modemControl: 8,
    scratch: 0,
    divisor: 12,
    fifosOn: false,
    emptyPending: false,
  };

  constructor(
    private readonly context: DeviceContext,
    private readonly input: Uint8Array,
    private readonly print: (byte: number) => void,
  ) {}

  /** Up to `length` bytes of the input. */
  take(length: number): Uint8Array {
    const bytes = this.input.subarray(this.state.consumed, this.state.consumed + length);
    this.state.consumed += bytes.length;
    this.updateIrq();
    return bytes;
  }

  read(offset: number): number {
    const { state } = this;
    const latched = state.lineControl & DIVISOR_LATCH;
    switch (offset & 7) {
      case Register.Data:
        return latched ? state.divisor & 0xff : this.receive();
      case Register.InterruptEnable:
        return latched ? state.divisor >> 8 : state.enable;
      case Register.InterruptId:
        return this.acknowledge() | (state.fifosOn ? Id.FifosOn : 0);
      case Register.LineControl:
        return state.lineControl;
      case Register.ModemControl:
        return state.modemControl;
      case Register.LineStatus:
        return TRANSMITTER_IDLE | (this.hasData() ? DATA_READY : 0);
      case Register.ModemStatus:
        return state.modemControl & LOOPBACK ? loopedModemLines(state.modemControl) : MODEM_CONNECTED;
      default:
        return state.scratch;
    }
  }

  write(offset: number, value: number): void {
    const { state } = this;
    const byte = value & 0xff;
    const latched = state.lineControl & DIVISOR_LATCH;
    switch (offset & 7) {
      case Register.Data:
        if (latched) state.divisor = (state.divisor & 0xff00) | byte;
        else this.transmit(byte);
        break;
      case Register.InterruptEnable:
        if (latched) state.divisor = (state.divisor & 0xff) | (byte << 8);
        else {
          if (byte & ~state.enable & Enable.TransmitterEmpty) state.emptyPending = true;
          state.enable = byte & Enable.All;
        }
        break;
      case Register.InterruptId:
        state.fifosOn = !!(byte & FifoControl.On);
        if (byte & FifoControl.ClearReceiver) state.looped = '';
        break;
      case Register.LineControl:
        state.lineControl = byte;
        break;
      case Register.ModemControl:
        state.modemControl = byte & MODEM_CONTROL_BITS;
        break;
      case Register.Scratch:
        state.scratch = byte;
    }
    this.updateIrq();
  }

  private transmit(byte: number): void {
    const { state } = this;
    if (!(state.modemControl & LOOPBACK)) this.print(byte);
    else if (state.looped.length < FIFO_BYTES) state.looped += String.fromCharCode(byte);
    state.emptyPending = true;
  }

  private receive(): number {
    const { state } = this;
    if (state.looped === '') return this.hasData() ? this.take(1)[0] : 0;
    const byte = state.looped.charCodeAt(0);
    state.looped = state.looped.slice(1);
    this.updateIrq();
    return byte;
  }

  private hasData(): boolean {
    const { state } = this;
    return state.looped !== '' || (state.consumed < this.input.length && !(state.modemControl & LOOPBACK));
  }

  private cause(): Id {
    const { state } = this;
    if (state.enable & Enable.Received && this.hasData()) return Id.Received;
    return state.enable & Enable.TransmitterEmpty && state.emptyPending ? Id.TransmitterEmpty : Id.None;
  }

  private acknowledge(): Id {
    const cause = this.cause();
    if (cause === Id.TransmitterEmpty) this.state.emptyPending = false;
    this.updateIrq();
    return cause;
  }

  private updateIrq(): void {
    this.context.setIrq(BOARD.uartIrq, this.cause() !== Id.None);
  }
}

/** In loopback, OUT1, OUT2, RTS and DTR come back as RI, DCD, CTS and DSR. */
function loopedModemLines(control: number): number {
  return ((control & 0xc) << 4) | ((control & 2) << 3) | ((control & 1) << 5);
}
