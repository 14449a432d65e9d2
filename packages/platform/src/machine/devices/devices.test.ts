import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildWithGcc } from '../../../../../testing/gcc.js';
import { assemble, notes, register, runBoth, shipped } from '../fixtures/programs.js';
import { createMachine, type Device, type DeviceFactory, loadFirmware } from '../index.js';

const CLAIM = 0x0c20_0004;
const UART_TO_HART_0 = 'poke 0xc000028, 1; poke 0xc002000, 1 << 10; li s0, 0x10000000';

test('a PLIC source is blocked while claimed, and pends again if it is completed while high', (context) => {
  const pending = 'csrr t0, mip; srli t0, t0, 11; note t0';
  const firmware = assemble(
    context,
    `${UART_TO_HART_0}; li t0, 1; sb t0, 1(s0)
    ${pending}; peek ${CLAIM}; ${pending}; peek ${CLAIM}; poke ${CLAIM}, 10; ${pending}
    poke 0xc200000, 1; ${pending}; peek ${CLAIM}; lbu t0, (s0); poke ${CLAIM}, 10; peek ${CLAIM}; done`,
  );
  expect(notes(runBoth(firmware, { uartInput: Buffer.from('x') }))).toEqual([1, 10, 0, 0, 1, 0, 10, 0]);
});

test('the UART echoes its input under receive and transmit interrupts', (context) => {
  const firmware = assemble(
    context,
    `${UART_TO_HART_0}; la t0, handler; csrw mtvec, t0; li s1, ${CLAIM}
    li t0, 3; sb t0, 1(s0); csrl mie, 0x800; csrsi mstatus, 8; csrci mstatus, 8; done
    handler: lw t2, (s1); lbu t0, 2(s0); note t0; andi t0, t0, 4; beqz t0, 1f; lbu t0, (s0); sb t0, (s0); 1: sw t2, (s1); mret`,
  );
  const machine = runBoth(firmware, { uartInput: Buffer.from('hé') });
  expect([machine.consoleText(), notes(machine)]).toEqual(['hé', [4, 4, 4, 2]]);
});

test('a C library prints, reads the clock and exits by semihosting, and cannot open a host file', (context) => {
  const source = `#include <stdio.h>
    #include <time.h>
    #include <semihost.h>
    int main(void) {
      int first = getchar();
      printf("%c %d %d\\n", first, fopen("/etc/passwd", "r") == NULL, sys_semihost_elapsed() > 0 && time(NULL) == 0);
      return 42;
    }`;
  const layout =
    '-Wl,--defsym=__flash=0x20000000,--defsym=__flash_size=1M,--defsym=__ram=0x80000000,--defsym=__ram_size=1M';
  const elf = buildWithGcc(context, { 'main.c': source }, [
    '--specs=picolibc.specs',
    '--oslib=semihost',
    '--crt0=semihost',
    layout,
    'main.c',
  ]);
  const machine = runBoth(loadFirmware(readFileSync(elf)), {
    regions: [{ kind: 'rom', base: 0x2000_0000, size: 1 << 20 }],
    uartInput: Buffer.from('q'),
  });
  expect([machine.consoleText(), machine.exitCode]).toEqual(['q 1 1\n', 42]);
});

test.for([
  ['in the data', '.data; .balign 8; tohost: .quad 0; fromhost: .quad 0'],
  ['where there is no memory', '.globl tohost, fromhost; .set tohost, 0x40008000; .set fromhost, 0x40008008'],
])('HTIF prints and exits with tohost %s', ([, mailboxes], context) => {
  const wait = '1: lw t0, 8(s0); beqz t0, 1b; sw zero, 8(s0)';
  const firmware = assemble(
    context,
    `lui s0, %hi(tohost); addi s0, s0, %lo(tohost)
    li t0, 'A'; sw t0, (s0); li t0, 0x01010000; sw t0, 4(s0); ${wait}
    la t0, block; sw zero, 4(s0); sw t0, (s0); ${wait}
    li t0, 7 << 1 | 1; sw t0, (s0); j .
    .data; block: .word 64, 0, 1, 0, text, 0, 2, 0; text: .ascii "bc"; ${mailboxes}`,
  );
  const machine = runBoth(firmware);
  expect([machine.consoleText(), machine.exitCode]).toEqual(['Abc', 7]);
});

test('further regions are RAM, ROM or a constant, and hide devices', (context) => {
  const firmware = assemble(
    context,
    `poke 0x10000000, 5; peek 0x10000000; poke 0x100007fc, 6; peek 0x100007fc; poke 0x10000800, 6
    poke 0x30000000, 5; peek 0x30000000; poke 0x40000000, 0; peek 0x40000010; lbu t0, 1(t6); note t0; done`,
  );
  const regions = [
    { kind: 'ram', base: 0x1000_0000, size: 2048 },
    { kind: 'rom', base: 0x3000_0000, size: 4096 },
    { kind: 'constant', base: 0x4000_0000, size: 256, value: 0x1234 },
  ] as const;
  expect(notes(runBoth(firmware, { regions }))).toEqual([5, 6, 7, 7, 0, 0x1234, 0x12]);
});

/** A store sends its value to hart 1, where it arrives by DMA, with an interrupt, 100 cycles later. */
const mailbox: DeviceFactory = (context): Device<{ sent: number[] }> => ({
  name: 'mailbox',
  base: 0x1100_0000,
  size: 4,
  state: { sent: [] },
  maxRoundCycles: 100,
  node: { name: 'mailbox', properties: { compatible: 'test,mailbox', interrupts: 40 } },
  read() {
    return this.state.sent.length;
  },
  write(_offset, value) {
    this.state.sent.push(context.cycle);
    context.schedule(context.cycle + 100, value, 1);
  },
  event(value) {
    context.writeMemory(0x8010_0000, Uint8Array.of(Number(value)));
    context.emit(Uint8Array.of(context.hart));
    context.setIrq(40, true);
    context.stopHart(0);
  },
});

test.for([0, 1, 2])(
  "a plugin device's event reaches another hart on its exact cycle, with seed %i",
  (seed, context) => {
    const firmware = assemble(
      context,
      `bnez a0, 1f; li t0, 300; 2: addi t0, t0, -1; bnez t0, 2b; poke 0x11000000, 77; j .
    1: poke 0xc0000a0, 1; poke 0xc002104, 1 << 8; csrl mie, 0x800; wfi; rdcycle t0; note t0; peek 0x80100000; peek 0x11000000; done`,
    );
    const machine = runBoth(firmware, { harts: 2, seed, devices: [mailbox] });
    const [sent] = (machine.device('mailbox')?.state as { sent: number[] }).sent;
    expect(notes(machine)).toEqual([sent + 100, 77, 1]);
    expect(machine.deviceOutput('mailbox')).toEqual([{ hart: 1, cycle: sent + 100, bytes: Uint8Array.of(1) }]);
    expect(machine.harts[0].status).toBe('stopped');
  },
);

function readTree(blob: Buffer): Map<string, Buffer> {
  const text = (at: number) => blob.toString('latin1', at, blob.indexOf(0, at));
  const properties = new Map<string, Buffer>();
  const path: string[] = [];
  for (let at = blob.readUInt32BE(8); blob.readUInt32BE(at) !== 9; at = (at + 7) & ~3) {
    const token = blob.readUInt32BE(at);
    if (token === 1) at += path[path.push(text(at + 4)) - 1].length + 1;
    else if (token === 2) path.pop();
    else {
      const length = blob.readUInt32BE(at + 4);
      properties.set(
        [...path, text(blob.readUInt32BE(12) + blob.readUInt32BE(at + 8))].join('/'),
        blob.subarray(at + 12, at + 12 + length),
      );
      at += 8 + length;
    }
  }
  return properties;
}

test.for([64 << 10, 128 << 20])('every hart gets its id and the device tree, with %i bytes of RAM', (ramBytes) => {
  const machine = createMachine(shipped('sort.elf'), { harts: 12, ramBytes, devices: [mailbox], transactions: true });
  const address = register(machine, 'a1', 11) >>> 0;
  const tree = readTree(Buffer.from(machine.readMemory(address, 0x8000) ?? []));
  expect([register(machine, 'a0', 11), address]).toEqual([11, ramBytes < 1 << 20 ? 0x1000 : 0x87e0_0000]);
  expect(tree.get('/model')?.toString()).toBe('faultline,virt\0');
  expect(tree.get('/cpus/timebase-frequency')?.readUInt32BE()).toBe(10e6);
  expect(tree.get('/cpus/cpu@b/reg')?.readUInt32BE()).toBe(11);
  expect(tree.get('/memory@80000000/reg')?.readUInt32BE(12)).toBe(ramBytes);
  expect(tree.get('/soc/mailbox@11000000/interrupt-parent')).toEqual(tree.get('/soc/plic@c000000/phandle'));
  expect(tree.has('/faultline,transactional-memory')).toBe(true);
});
