import type { Device, DeviceTreeNode } from '../api/device.js';
import { BOARD } from '../board.js';
import type { Settings } from '../settings.js';
import { FINISHER_PASS, FINISHER_RESET } from './finisher.js';
import { PLIC_SOURCES } from './plic.js';

const enum Handle {
  Plic = 1,
  Finisher,
  FirstHart,
}
const TWO_CELLS = { '#address-cells': 2, '#size-cells': 2 };

function cpuNode(hart: number, { transactions, clockHz }: Settings): DeviceTreeNode {
  const controller = {
    '#interrupt-cells': 1,
    'interrupt-controller': true,
    compatible: 'riscv,cpu-intc',
    phandle: Handle.FirstHart + hart,
  } as const;
  return {
    name: `cpu@${hart.toString(16)}`,
    properties: {
      device_type: 'cpu',
      reg: hart,
      status: 'okay',
      compatible: 'riscv',
      'riscv,isa': `rv32imac_zicsr_zifencei_sstc${transactions ? '_xfaultlinetm' : ''}`,
      'mmu-type': 'riscv,sv32',
      'clock-frequency': clockHz < 2 ** 32 ? clockHz : [Math.floor(clockHz / 2 ** 32), clockHz],
    },
    children: [{ name: 'interrupt-controller', properties: controller }],
  };
}

/** The nodes of the board's own devices, which refer to the harts and to one another. */
function boardNodes(harts: readonly number[]): ReadonlyMap<string, DeviceTreeNode> {
  const lines = (...irqs: number[]): number[] =>
    harts.flatMap((hart) => irqs.flatMap((irq) => [Handle.FirstHart + hart, irq]));
  const plic = {
    compatible: ['sifive,plic-1.0.0', 'riscv,plic0'],
    phandle: Handle.Plic,
    'riscv,ndev': PLIC_SOURCES - 1,
    'interrupts-extended': lines(11, 9),
    'interrupt-controller': true,
    '#address-cells': 0,
    '#interrupt-cells': 1,
  } as const;
  return new Map<string, DeviceTreeNode>([
    ['plic', { name: 'plic', properties: plic }],
    [
      'clint',
      {
        name: 'clint',
        properties: { compatible: ['sifive,clint0', 'riscv,clint0'], 'interrupts-extended': lines(3, 7) },
      },
    ],
    [
      'finisher',
      {
        name: 'test',
        properties: { compatible: ['sifive,test1', 'sifive,test0', 'syscon'], phandle: Handle.Finisher },
      },
    ],
  ]);
}

function placed(node: DeviceTreeNode, { base, size }: Pick<Device, 'base' | 'size'>): DeviceTreeNode {
  const properties: Record<string, DeviceTreeNode['properties'][string]> = {
    reg: [0, base, 0, size],
    ...node.properties,
  };
  if ('interrupts' in properties) properties['interrupt-parent'] ??= Handle.Plic;
  return { ...node, name: `${node.name}@${base.toString(16)}`, properties };
}

/** Laid out as QEMU's, so that code which reads one reads the other. */
export function describeBoard(settings: Settings, devices: readonly Device[]): DeviceTreeNode {
  const harts = Array.from({ length: settings.harts }, (_, hart) => hart);
  const own = boardNodes(harts);
  const syscon = (name: string, value: number): DeviceTreeNode => ({
    name,
    properties: { compatible: `syscon-${name}`, regmap: Handle.Finisher, offset: 0, value },
  });
  return {
    name: '',
    properties: {
      ...TWO_CELLS,
      compatible: 'riscv-virtio',
      model: 'faultline,virt',
      ...(settings.transactions ? { 'faultline,transactional-memory': true } : {}),
    },
    children: [
      { name: 'chosen', properties: { 'stdout-path': `/soc/serial@${BOARD.uart.toString(16)}` } },
      syscon('poweroff', FINISHER_PASS),
      syscon('reboot', FINISHER_RESET),
      placed({ name: 'memory', properties: { device_type: 'memory' } }, settings.memory[0]),
      {
        name: 'cpus',
        properties: { '#address-cells': 1, '#size-cells': 0, 'timebase-frequency': BOARD.timebaseHz },
        children: harts.map((hart) => cpuNode(hart, settings)),
      },
      {
        name: 'soc',
        properties: { ...TWO_CELLS, compatible: 'simple-bus', ranges: true },
        children: devices.flatMap((device) => {
          const node = device.node ?? own.get(device.name);
          return node ? [placed(node, device)] : [];
        }),
      },
    ],
  };
}
