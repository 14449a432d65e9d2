// Another plugin, with a class of its own that a flip makes panic.
import { assert, onThreadDescheduled } from '@faultline/platform/guest/kernel';

const MOST_TURNS = 1_000_000;

class Turns {
  private count: u32 = 0;

  note(): void {
    assert(++this.count < MOST_TURNS, 'Turns.note: too many');
  }
}

const turns = new Turns();

onThreadDescheduled.register(() => turns.note());
