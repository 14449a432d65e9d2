import { writeFileSync } from 'node:fs';
import { BOARD } from '../../machine/index.js';
import { hex32, InputError } from '../../support/index.js';
import type { System } from '../api/system.js';
import { machineConfig } from '../machine-config.js';
import { activePlugins } from '../plugins/context.js';
import { diskFile, INPUT_FILE } from '../scenario/resolve-devices.js';

/** Our instruction set and no more. */
const CPU = 'rv32,f=false,d=false,h=false,zba=false,zbb=false,zbc=false,zbs=false';
const KIBI = 1024;

export interface ExportedImage {
  /** The program first, then each disk. */
  readonly files: readonly string[];
  /** The command and its arguments, unquoted. */
  readonly qemu: readonly string[];
  /** What QEMU cannot reproduce. */
  readonly warnings: readonly string[];
}

function write(path: string, bytes: Uint8Array): string {
  try {
    writeFileSync(path, bytes);
    return path;
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${(error as Error).message}`);
  }
}

/** In QEMU's option lists a comma is written twice. */
function inOptions(path: string): string {
  return path.replaceAll(',', ',,');
}

function loadArguments({ scenario, firmware }: System, path: string): string[] {
  const { format = 'elf', loadAddress = BOARD.ram } = scenario.firmware ?? {};
  if (format === 'elf' && firmware.entry === BOARD.ram) return ['-kernel', path];
  const raw = format === 'raw' ? `,addr=${hex32(loadAddress)},force-raw=on` : '';
  // Without firmware of its own, QEMU starts every hart at the base of RAM.
  const starts = Array.from(
    { length: scenario.machine.harts },
    (_, hart) => `loader,addr=${hex32(firmware.entry)},cpu-num=${hart}`,
  );
  return [`loader,file=${inOptions(path)}${raw}`, ...starts].flatMap((device) => ['-device', device]);
}

function warningsOf({ scenario, image, plugins }: System): string[] {
  const { devices = [], transactions } = machineConfig(image, activePlugins(image, plugins), new Map());
  const warnings: [unknown, string][] = [
    [devices.length > 0, "QEMU lacks the plugins' devices that this image uses"],
    [transactions, 'QEMU lacks the transactional memory that this image uses'],
    [scenario.machine.memory.length > 0, "QEMU lacks the scenario's further memory ranges"],
    [scenario.devices.some(({ type }) => type === 'network'), 'on QEMU no peer answers on the network'],
    [image.files[INPUT_FILE], "on QEMU the UART's input comes from standard input"],
  ];
  return warnings.filter(([applies]) => applies).map(([, warning]) => warning);
}

/**
 * Writes the program to `path`, and a copy of each disk beside it for QEMU to write on. Gives the command that boots
 * them on stock QEMU.
 */
export function exportImage(system: System, path: string): ExportedImage {
  const { scenario, image } = system;
  const { harts, ramBytes } = scenario.machine;
  const files = [write(path, image.program)];
  const ram = ramBytes % (KIBI * KIBI) === 0 ? `${ramBytes / KIBI / KIBI}M` : `${ramBytes / KIBI}K`;
  const qemu = [
    'qemu-system-riscv32',
    '-M',
    'virt',
    '-cpu',
    CPU,
    '-smp',
    String(harts),
    '-m',
    ram,
    '-bios',
    'none',
    '-nographic',
  ];
  if (scenario.firmware) qemu.push('-semihosting');
  if (scenario.devices.length > 0) qemu.push('-global', 'virtio-mmio.force-legacy=false');
  for (const device of scenario.devices) {
    const id = `virtio${device.slot}`;
    const bus = `bus=virtio-mmio-bus.${device.slot}`;
    if (device.type === 'block') {
      const disk = new Uint8Array(device.sizeBytes);
      disk.set(image.files[diskFile(device.name)] ?? []);
      const file = write(`${path}.${device.name}.img`, disk);
      files.push(file);
      qemu.push(
        '-drive',
        `file=${inOptions(file)},format=raw,if=none,id=${id}`,
        '-device',
        `virtio-blk-device,drive=${id},${bus}`,
      );
    } else
      qemu.push('-netdev', `hubport,id=${id},hubid=${device.slot}`, '-device', `virtio-net-device,netdev=${id},${bus}`);
  }
  return { files, qemu: [...qemu, ...loadArguments(system, path)], warnings: warningsOf(system) };
}
