import { board, now, thisMonitorHart, VirtioRegister, VirtioStatus } from '@faultline/platform/guest/monitor';
import { Demultiplexed, SandboxWord, Verdict } from '../../abi/index';
import type { Sandbox } from '../sandbox';
import type { SharedDevice } from './device';
import { GuestQueue } from './guest-queue';
import { Inbox } from './inbox';
import { GUEST_QUEUE_SIZE, HIGH_FEATURES, NETWORK_HEADER_BYTES, USED_BUFFER_INTERRUPT } from './layout';
import { Requests } from './requests';

const QUEUES = 2;
const RECEIVE_QUEUE = 0;
/** The last byte of a frame's destination. */
const ADDRESS_OFFSET = NETWORK_HEADER_BYTES + 5;
const DRAIN_TIMEOUT_MICROSECONDS = 1000;

/** A device as one sandbox sees it: the registers of a virtio device that it has to itself. */
export class Port {
  private shared: SharedDevice | null = null;
  private owner: Sandbox | null = null;
  private filters = false;
  // Guarded by the device's lock.
  readonly inbox = new Inbox();
  private readonly requests = new Requests();
  private readonly queues = objects(QUEUES, () => new GuestQueue());
  private status: u32 = 0;
  private interruptStatus: u32 = 0;
  private selectedQueue: u32 = 0;
  private selectedFeatures: u32 = 0;
  /** The frame that the top half is looking at, if `isExamining`. */
  private shownFrame: u32 = 0;
  private isExamining = false;

  get device(): SharedDevice {
    return this.shared as SharedDevice;
  }

  get sandbox(): Sandbox {
    return this.owner as Sandbox;
  }

  get isRunning(): boolean {
    return (this.status & VirtioStatus.DriverOk) !== 0;
  }

  get isAsserted(): boolean {
    return this.isRunning && (this.hasWorkForDriver || this.inbox.unexamined !== this.device.framesReceived);
  }

  connect(device: SharedDevice, sandbox: Sandbox, share: u32): void {
    this.requests.assignDescriptors(share * GUEST_QUEUE_SIZE);
    this.shared = device;
    this.owner = sandbox;
    this.filters = ((sandbox.words[SandboxWord.FilteredSources] >> device.source) & 1) !== 0;
  }

  read(register: u32): u32 {
    if (register <= VirtioRegister.VendorId || register >= VirtioRegister.Configuration)
      return load32(this.device.registers + register);
    if (register === VirtioRegister.Status) return this.status;
    if (register === VirtioRegister.InterruptStatus) return this.interruptStatus;
    if (register === VirtioRegister.DeviceFeatures && this.selectedFeatures === 0) return this.device.features;
    if (register === VirtioRegister.DeviceFeatures && this.selectedFeatures === 1) return HIGH_FEATURES;
    if (this.selectedQueue > u32(this.device.isNetwork)) return 0;
    if (register === VirtioRegister.QueueSizeMax) return GUEST_QUEUE_SIZE;
    return register === VirtioRegister.QueueReady ? u32(this.queues[this.selectedQueue].isReady) : 0;
  }

  /** Whether the write, and all that it makes the device look at, stays within the sandbox. */
  write(register: u32, value: u32): boolean {
    if (register === VirtioRegister.Status) return this.setStatus(value);
    if (register === VirtioRegister.QueueNotify) return this.exchange(0);
    if (register === VirtioRegister.InterruptAcknowledge) return this.exchange(value);
    if (register === VirtioRegister.DeviceFeaturesSelect) this.selectedFeatures = value;
    else if (register === VirtioRegister.QueueSelect) this.selectedQueue = value;
    else if (register >= VirtioRegister.QueueSize && register < VirtioRegister.Configuration)
      return this.configureQueue(register, value);
    return true;
  }

  /** Moves frames in and requests out, after taking an acknowledgement. Whether the rings were valid. */
  exchange(acknowledged: u32): boolean {
    const device = this.device;
    const owner = this.sandbox.instance;
    let isValid = true;
    device.acquire();
    this.interruptStatus &= ~acknowledged;
    if (this.isRunning) {
      const frames = this.inbox.deliver(device, owner, this.queues[RECEIVE_QUEUE]);
      if (frames > 0) {
        this.interruptStatus |= USED_BUFFER_INTERRUPT;
        device.recycle();
        this.interruptIfDue();
      }
      isValid = frames >= 0 && this.requests.submit(device, owner, this.requestQueue);
    }
    device.release();
    return isValid;
  }

  /** Early demultiplexing: takes the top half's verdict on one frame, and shows it the next. */
  nextFrame(verdict: Verdict): i32 {
    const device = this.device;
    device.acquire();
    const isShown = this.isExamining && this.shownFrame === this.inbox.unexamined;
    if (isShown && verdict !== Verdict.None) this.inbox.decide(verdict === Verdict.Wanted);
    this.shownFrame = this.inbox.unexamined;
    this.isExamining = this.isRunning && this.shownFrame !== device.framesReceived;
    let result: i32 = this.hasWorkForDriver ? Demultiplexed.ForDriver : Demultiplexed.NothingHere;
    if (this.isExamining) result = i32(load8(device.frameAddress(this.shownFrame) + ADDRESS_OFFSET));
    else device.recycle();
    device.release();
    return result;
  }

  /** With the lock held, on any sharer's hart, like the next. */
  finishRequest(head: u32, bytesWritten: u32): void {
    this.requests.finish(this.requestQueue, head, bytesWritten);
    if (this.isRunning) this.interruptStatus |= USED_BUFFER_INTERRUPT;
  }

  interruptIfDue(): void {
    while (this.isRunning && !this.filters && this.inbox.unexamined !== this.device.framesReceived)
      this.inbox.decide(true);
    if (this.isAsserted) this.sandbox.interrupts.raise(this.device.source);
  }

  /**
   * Cuts the sandbox off from the device. Another sandbox's hart may be doing this, so it takes no lock and looks at
   * nothing that a failed monitor may have left damaged.
   */
  detach(): void {
    this.status = 0;
  }

  /** As a reset of the device: once it returns, there is no more DMA to the sandbox's memory. */
  reset(): void {
    this.device.acquire();
    this.status = 0;
    this.interruptStatus = 0;
    this.isExamining = false;
    this.requests.disown();
    for (const queue of this.queues) queue.reset();
    this.device.recycle();
    this.device.release();
    const deadline = now() + board.timeoutTicks(DRAIN_TIMEOUT_MICROSECONDS);
    while (!this.requests.isIdle && now() < deadline) this.device.collect();
  }

  private get requestQueue(): GuestQueue {
    return this.queues[u32(this.device.isNetwork)];
  }

  private get hasWorkForDriver(): boolean {
    return this.interruptStatus !== 0 || (this.inbox.hasFrames && this.queues[RECEIVE_QUEUE].hasChain);
  }

  private configureQueue(register: u32, value: u32): boolean {
    if (this.selectedQueue >= QUEUES) return false;
    this.device.acquire();
    const isValid = this.queues[this.selectedQueue].configure(this.sandbox.instance, register, value);
    this.device.release();
    return isValid;
  }

  private setStatus(status: u32): boolean {
    if (status === 0) this.reset();
    this.device.acquire();
    if (!this.isRunning) this.inbox.startAt(this.device.oldestFrame);
    this.status = status;
    this.interruptIfDue();
    this.device.release();
    // A driver that polls binds no interrupt, but its rings move only when some monitor hears from the device.
    const interrupts = this.sandbox.interrupts;
    const source = this.device.source;
    if (this.isRunning && interrupts.hartOf(source) === null) interrupts.route(source, thisMonitorHart(), true);
    return this.exchange(0);
  }
}
