import { DomainField, MAX_OUTPUT_BYTES, SbiExtension, Status } from '../abi/index';
import { Line } from '../common/index';
import type { Domain } from './domain/domain';
import { onHypercallCommit } from './hooks';
import { instance } from './instance';
import { type AddressSpace, copyFromUser } from './memory/address-space';
import { SpinLock } from './spinlock';

const FIRST_PRINTABLE = 0x20;
const DELETE = 0x7f;
const QUESTION_MARK = 0x3f;

/** Writes a line that lies in the kernel's image or stacks. Without the console's lock, it is for last words only. */
export function putLine(line: Line): void {
  line.end();
  writeBytes(instance.physicalAddress(line.address), line.length);
}

function writeBytes(physical: u32, bytes: u32): void {
  environmentCall(SbiExtension.Console, 0, bytes, physical, 0);
}

export class Console {
  /** Keeps lines apart. They are put together outside it, so that no hart waits for another's formatting. */
  private readonly lock = new SpinLock();

  log(message: string, value: u32): void {
    this.put(onStack(new Line()).text('kernel: ').text(message).text(' ').hex(value));
  }

  output(domain: Domain, space: AddressSpace, address: u32, bytes: u32, sequence: u32): Status {
    if (bytes > MAX_OUTPUT_BYTES) return Status.Invalid;
    const text = onStack(array<u8>(MAX_OUTPUT_BYTES));
    if (!copyFromUser(space, addressOf(text), address, bytes)) return Status.Invalid;

    const line = onStack(new Line());
    line.text('[').text(fromAddress<string>(domain.manifest[DomainField.Name])).text(' ').decimal(sequence).text('] ');
    for (let index: u32 = 0; index < bytes; index++) {
      const byte = text[index];
      line.byte(byte < FIRST_PRINTABLE || byte === DELETE ? QUESTION_MARK : byte);
    }
    this.put(line);
    onHypercallCommit(Status.Ok);
    return Status.Ok;
  }

  private put(line: Line): void {
    line.end();
    const address = instance.physicalAddress(line.address);
    this.lock.acquire();
    writeBytes(address, line.length);
    this.lock.release();
  }
}

export const kernelConsole = new Console();
