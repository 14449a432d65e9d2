import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runWithFaults } from '@faultline/platform/faults';
import { buildSystem } from '@faultline/platform/system';

test('the hook sees every hypercall, and changes no output', async () => {
  const system = await buildSystem('my-plugin/demo');
  const withPlugin = runWithFaults(system);
  const bare = runWithFaults(await buildSystem('my-plugin/demo', { with: ['none'] }));
  const linesOf = (run) => run.console.trim().split('\n').sort();

  assert.equal(withPlugin.exitCode, 0);
  assert.deepEqual(linesOf(withPlugin), linesOf(bare));
  assert.ok(withPlugin.metrics['my-plugin'].hypercalls > linesOf(bare).length);
});
