import { buildSystem } from '@faultline/platform/system';
import { expect, test } from 'vitest';

// Compiled code has shapes that random programs lack, and a campaign runs it with translations that a first run lacks.
test.for(['platform/smp', 'platform/io'])(
  '%s is the same on both engines, however warm the translator is',
  async (name) => {
    const system = await buildSystem(name);
    const reference = system.createMachine({ engine: 'interpreter' });
    const machine = system.createMachine();
    const start = machine.snapshot();
    system.run(reference);
    const end = reference.snapshot();
    expect(reference.exitCode).toBe(0);
    for (let pass = 0; pass < 20; pass++) {
      machine.restore(start);
      system.run(machine);
      expect([machine.stateEquals(end), machine.outputEquals(end)], `pass ${pass}`).toEqual([true, true]);
    }
  },
);
