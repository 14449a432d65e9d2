// Hypercalls that use each of the kernel's ways of deferring work. Each step is recorded as a measurement.

import * as kernel from '@faultline/platform/guest/kernel';

const ID = option<u32>('tester.id');

const enum Mark {
  Tasklet = 1,
  BoundWork,
  UnboundWork,
  Called,
  Completed,
  ReaderLeft,
  GracePeriod,
  Signal,
}

class Marker extends kernel.Job {
  constructor(private readonly mark: u32) {
    super();
  }

  run(): void {
    kernel.recordMeasurement(ID, this.mark, 0);
  }
}

class Call extends kernel.CrossCall {
  run(_hart: kernel.Hart): void {
    kernel.recordMeasurement(ID, Mark.Called, 0);
  }

  complete(): void {
    kernel.recordMeasurement(ID, Mark.Completed, 0);
  }
}

/** Stays in the kernel, with interrupts off. */
class Reader extends kernel.Job {
  run(): void {
    isReading = true;
    for (const end = kernel.now() + kernel.instance.ticks(500); kernel.now() < end;);
    kernel.recordMeasurement(ID, Mark.ReaderLeft, 0);
  }
}

let isReading = false;
let watchdogs: u32 = 0;
const tasklet = new Marker(Mark.Tasklet);
const boundWork = new Marker(Mark.BoundWork);
const unboundWork = new Marker(Mark.UnboundWork);
const afterGrace = new Marker(Mark.GracePeriod);
const reader = new Reader();
const call = new Call();

function occupyHart(index: u32): void {
  kernel.harts[index].tasklets.add(reader);
  kernel.thisHart().sendKicks();
  while (!isReading);
}

function serve(thread: kernel.Thread, hypercall: u32): boolean {
  const argument = thread.argument(0);
  call.targets.assign(argument, 0);
  thread.complete(0);
  switch (hypercall - kernel.PLUGIN_HYPERCALLS * ID) {
    case 0:
      kernel.unboundWork.add(unboundWork);
      kernel.thisHart().work.add(boundWork);
      kernel.thisHart().tasklets.add(tasklet);
      kernel.thisHart().tasklets.add(tasklet);
      return true;
    case 1:
      return kernel.crossCalls.sendToAll(call);
    case 2:
      return kernel.crossCalls.sendToAny(call);
    case 3:
      occupyHart(argument);
      kernel.rcu.defer(afterGrace);
      return true;
    case 4:
      occupyHart(argument);
      call.targets.assign(u32(1) << argument, 0);
      kernel.crossCalls.sendToAll(call);
      kernel.signalHart(argument);
      return true;
    case 5:
      kernel.startWatchdog(100);
      for (const end = kernel.now() + kernel.instance.ticks(argument); kernel.now() < end;);
      thread.complete(watchdogs);
      return true;
    default:
      return false;
  }
}

kernel.onHypercall.register(serve);
kernel.onSignal.register((hart) => kernel.recordMeasurement(ID, Mark.Signal, hart.eventContext.privilege));
kernel.onWatchdog.register((_hart) => {
  watchdogs++;
});
