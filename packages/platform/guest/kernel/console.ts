import { DomainField, MAX_OUTPUT_BYTES, SbiExtension, Status } from '../abi/index';
import { Line } from '../common/index';
import type { Domain } from './domain/domain';
import { instance } from './instance';
import { type AddressSpace, copyFromUser } from './memory/address-space';
import { SpinLock } from './spinlock';

const FIRST_PRINTABLE = 0x20;
const DELETE = 0x7f;
const QUESTION_MARK = 0x3f;

/** Writes a line that lies in the kernel's image or stacks. Without the console's lock, it is for last words only. */
export function putLine(line: Line): void {
  line.end();
  environmentCall(SbiExtension.Console, 0, line.length, instance.physicalAddress(line.address), 0);
}

export class Console {
  private readonly lock = new SpinLock();
  // Guarded by `lock`.
  private readonly line = new Line();

  log(message: string, value: u32): void {
    this.lock.acquire();
    putLine(this.line.clear().text('kernel: ').text(message).text(' ').hex(value));
    this.lock.release();
  }

  output(domain: Domain, space: AddressSpace, address: u32, bytes: u32, sequence: u32): Status {
    if (bytes > MAX_OUTPUT_BYTES) return Status.Invalid;
    const text = onStack(array<u8>(MAX_OUTPUT_BYTES));
    if (!copyFromUser(space, addressOf(text), address, bytes)) return Status.Invalid;

    this.lock.acquire();
    const line = this.line.clear();
    line.text('[').text(fromAddress<string>(domain.manifest[DomainField.Name])).text(' ').decimal(sequence).text('] ');
    for (let index: u32 = 0; index < bytes; index++) {
      const byte = text[index];
      line.byte(byte < FIRST_PRINTABLE || byte === DELETE ? QUESTION_MARK : byte);
    }
    putLine(line);
    this.lock.release();
    return Status.Ok;
  }
}

export const kernelConsole = new Console();
