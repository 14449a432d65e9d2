import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { buildForBoard } from '../../../../../../testing/gcc.js';
import { QEMU, runOnQemu } from '../../../../../../testing/qemu.js';
import { scratchFolder } from '../../../../../../testing/scratch.js';
import { requireTool } from '../../../../../../testing/tools.js';
import { runBoth } from '../../fixtures/programs.js';
import { createMachine, loadFirmware, type NetworkPeer } from '../../index.js';

function buildDriver(context: TestContext): string {
  return buildForBoard(context, join(import.meta.dirname, '../../fixtures/virtio.c'), ['-O1']);
}

const diskImage = () => Buffer.concat([1, 2, 3, 4].map((byte) => Buffer.alloc(512, byte)));

test('the block device answers as QEMU does, and never writes its image', async (context) => {
  requireTool(context, QEMU);
  const elf = buildDriver(context);
  const image = diskImage();
  const file = join(scratchFolder(), 'disk');
  writeFileSync(file, image);
  const drive = [
    '-drive',
    `file=${file},if=none,format=raw,id=d`,
    '-device',
    'virtio-blk-device,drive=d,bus=virtio-mmio-bus.0',
  ];
  const expected = await runOnQemu(elf, { extraArguments: drive });
  const machine = runBoth(loadFirmware(readFileSync(elf)), { virtio: [{ kind: 'block', name: 'disk', image }] });
  expect(machine.consoleText()).toBe(expected.console);
  expect(expected.console).toMatch(/word 02020203\nbeyond 00000001\n.*loop 0000004f\nagain 00000000\n/s);
  expect(Buffer.from(machine.readDisk('disk'))).toEqual(readFileSync(file));
  expect(machine.diskChanges('disk').map(({ sector }) => sector)).toEqual([2]);
  expect(image).toEqual(diskImage());
});

/** Answers each frame after a timer, with its first byte in upper case. */
const peer: NetworkPeer<{ seen: number[] }> = {
  createState: () => ({ seen: [] }),
  receive(state, frame, link) {
    state.seen.push(frame[0]);
    link.setTimer(5000, frame[0]);
  },
  timer: (_state, tag, link) => link.send(Uint8Array.of(tag - 32, 0, 0, 0)),
};

test('a scripted peer answers in virtual time, and snapshots hold it, the wire and the disk', (context) => {
  const virtio = [
    { kind: 'block', image: diskImage() },
    { kind: 'network', name: 'net', peer },
  ] as const;
  const machine = createMachine(loadFirmware(readFileSync(buildDriver(context))), { virtio });
  const snapshots = [];
  while (machine.run({ untilCycle: snapshots.length * 1700 }).reason === 'cycle') snapshots.push(machine.snapshot());
  const end = machine.snapshot();
  const [first, second] = machine.deviceOutput('net');
  expect(machine.consoleText()).toContain('reply 00001041\nreply 00001042\n');
  expect([first.bytes.length, first.bytes[0], second.cycle - first.cycle > 7000]).toEqual([60, 97, true]);
  for (const snapshot of snapshots) {
    machine.restore(snapshot);
    machine.run();
    expect([machine.stateEquals(end), machine.outputEquals(end), machine.peerState('net')]).toEqual([
      true,
      true,
      { seen: [97, 98] },
    ]);
  }
});
