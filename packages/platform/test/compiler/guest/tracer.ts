// A member that puts out a number for each piece of advice, with the count of words that it watches in the hundreds.
import { put } from './board';

export class Tracer<Words> {
  private marker: u32 = 0xabcd;

  built(): void {
    this.say(1);
  }

  read(): void {
    this.say(2);
  }

  enter(): void {
    this.say(3);
  }

  leave(): void {
    this.say(4);
  }

  loading(address: u32): void {
    put(address - this.start);
  }

  changed(address: u32, before: u32, after: u32): void {
    put(address - this.start);
    put(before);
    put(after);
  }

  dump(): void {
    repeat(constantOf<Words>(), (index) => put(load32(this.start + 4 * index)), 1);
  }

  private get start(): u32 {
    return addressOf(this) - 4 * constantOf<Words>();
  }

  private say(advice: u32): void {
    put(this.marker === 0xabcd ? 100 * constantOf<Words>() + advice : 0);
  }
}
