import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { debugWithGdb } from './gdb.js';
import { FIRMWARE, firmware, fixture } from './systems.js';
import { debugRun, runWithFaults } from '@faultline/platform/faults';
import { frame, INTERRUPT } from '../../src/faults/debug/packets.js';

const sort = await firmware('sort');
const SORT_ELF = join(FIRMWARE, 'sort.elf');

test('gdb goes through a replay, forwards and backwards', async (context) => {
  const fault = 'reg,name=a0,bit=31,at=insert,hit=200';
  const { printed, text, result } = await debugWithGdb(context, sort, SORT_ELF, fault, [
    'print/x $a0',
    'reverse-stepi',
    'print/x $a0',
    'stepi',
    'print/x $a0',
    'break *insert',
    'reverse-continue',
    'print $a0',
    'reverse-continue',
    'print $a0',
    'continue',
    'print $a0',
    'delete',
    'watch seed',
    'reverse-continue',
    'info symbol $pc',
    'delete',
    'reverse-continue',
    'print seed',
    'watch table[1]',
    'continue',
    'print table[2]',
    'delete',
    'continue',
    'monitor console',
    'monitor time',
    'continue',
  ]);
  expect(printed).toEqual(['0x800000c8', '0xc8', '0x800000c8', '199', '198', '199', '2463534242', '0']);
  expect(text).toMatch(/Old value = \d+\s+New value = 2463534242[^]*fill \+ \d+ in section/);
  expect(text).toMatch(/sort\.c:\d+[^]*No more reverse-execution history[^]*exited normally/);
  expect(text).toContain(result.console);
  expect(text).toContain('hart 0, machine, cycle');
  expect(result).toEqual(runWithFaults(sort, fault));
});

test('harts are threads, and memory is seen through the MMU', async (context) => {
  const folder = join(import.meta.dirname, 'fixtures');
  const pair = await fixture('pair', { harts: 2, roundCycles: 5 });
  const commands = ['break producer', 'continue', 'print $mhartid', 'print $_thread', 'thread 1', 'print $mhartid'];
  expect((await debugWithGdb(context, pair, join(folder, 'pair.elf'), [], commands)).printed).toEqual(['1', '2', '0']);

  const alias = '*(char *)((int)&letter + 0x400000)';
  const edit = ['break *supervisor', 'continue', 'print $priv', `print/d ${alias}`, `set var ${alias} = 'a'`];
  const { printed, result } = await debugWithGdb(context, await fixture('paged'), join(folder, 'paged.elf'), [], edit);
  expect(printed).toEqual(['1', '79']);
  expect(result.console).toBe('b');
});

test('an endless run can be interrupted, and damaged packets are refused', async () => {
  let received = '';
  const onListening = (port) => {
    const socket = connect(port, '127.0.0.1');
    socket.write(`$g#00${frame('mzz,1')}${frame('c')}`);
    socket.on('data', (data) => {
      const isFirst = received === '';
      received += data;
      if (isFirst) socket.write(INTERRUPT);
      if (received.includes('T02')) socket.end();
    });
  };
  const system = await fixture('waits');
  const result = await debugRun(system, 'mem,addr=flags,bit=0,cycle=0', { port: 0, onListening, limitCycles: 1e8 });
  expect(received.replaceAll('+', '')).toBe(`-${frame('')}${frame('T02thread:1;')}`);
  expect(result.outcome).toBe('hang');
});
