import { PACKET_WORDS, Register, WINDOW_BYTES, WindowRegister } from '../abi/index';

/** The registers of one connection. An object of this class is their address, and has no memory of its own. */
export class Window {
  /** `registers` is where the caller has the interface. */
  static of(registers: u32, connection: u32): Window {
    return fromAddress<Window>(registers + Register.Windows + connection * WINDOW_BYTES);
  }

  get words(): Pointer<u32> {
    return fromAddress<Pointer<u32>>(addressOf(this));
  }

  get credit(): u32 {
    return load32(addressOf(this) + WindowRegister.Credit);
  }

  get arrived(): u32 {
    return load32(addressOf(this) + WindowRegister.Arrived);
  }

  get sent(): u32 {
    return load32(addressOf(this) + WindowRegister.Sent);
  }

  take(): u32 {
    return load32(addressOf(this) + WindowRegister.Take);
  }

  send(): boolean {
    return load32(addressOf(this) + WindowRegister.Send) !== 0;
  }

  /** Sends at `time`, unless that would break the budget, which a server must not be made to do by its clients. */
  sendAt(time: u32): void {
    if (this.credit > time) return;
    store32(addressOf(this) + WindowRegister.Release, time);
    this.send();
  }
}

/** Takes the same time for every packet. */
export function copyPacket(target: Pointer<u32>, source: Pointer<u32>): void {
  repeat(PACKET_WORDS, (index) => {
    target[index] = source[index];
  });
}
