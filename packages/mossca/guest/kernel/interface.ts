// The µkernel's side of the network interface: which connections are open, to whom, and with what budget.

import { DEVICE_BASE } from '@faultline/platform/guest/kernel';
import { BudgetWord, INTERFACE_BASE, type Opening, Register } from '../abi/index';
import { rowCount, rowOf } from '../common/tables';
import { Window } from '../common/window';

const REGISTERS = DEVICE_BASE + INTERFACE_BASE;

export function readRegister(register: Register): u32 {
  return load32(REGISTERS + register);
}

export function writeRegister(register: Register, value: u32): void {
  store32(REGISTERS + register, value);
}

export function kernelWindow(connection: u32): Window {
  return Window.of(REGISTERS, connection);
}

export function openConnections(record: Pointer<u32>, budgets: u32, opening: Opening): void {
  for (let index: u32 = 0; index < rowCount(record, budgets); index++) {
    const budget = rowOf(record, budgets, index, BudgetWord.Words);
    writeRegister(Register.Select, budget[BudgetWord.Connection] * 2 + budget[BudgetWord.IsSender]);
    writeRegister(Register.Interval, budget[BudgetWord.Interval]);
    writeRegister(Register.Tolerance, budget[BudgetWord.Tolerance]);
    writeRegister(Register.Open, opening);
  }
}
