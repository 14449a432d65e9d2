// A user's own class, which rests between two uses.
import { program, report, sleep } from '@faultline/platform/guest/lib';

class Counter {
  private value: u32 = 40;
  note: u32 = 0;
  private readonly buffer = array<u8>(4);

  add(amount: u32): u32 {
    return (this.value += amount);
  }

  get bufferAddress(): u32 {
    return addressOf(this.buffer);
  }
}

const counter = new Counter();

program.register(() => {
  counter.note = counter.add(1) + counter.bufferAddress;
  sleep(5000);
  report('count', counter.add(1));
  return 0;
});
