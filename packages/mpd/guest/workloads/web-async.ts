// Asynchronous invocation: passes requests to a CGI service's own thread, and its replies back.
// The argument is the event group on which that thread waits.

import { alignUp, copyWords, now, program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { APPLICATION_GROUP, Lock, MAX_PATH_BYTES, slotOf, SLOTS } from '../web/common';

const MAX_REPLY_BYTES = 48;
const SERIALS = 1 << 27;

const enum Stage {
  Free,
  Submitted,
  Taken,
  Answered,
}

class Job {
  number: u32 = 0;
  stage: Stage = Stage.Free;
  length: u32 = 0;
  /** The path, and then the reply. */
  readonly bytes = array<u32>(MAX_REPLY_BYTES / 4);

  fill(stage: Stage, buffer: u32, bytes: u32): void {
    copyWords(addressOf(this.bytes), buffer, alignUp(bytes, 4));
    this.length = bytes;
    this.stage = stage;
  }

  empty(stage: Stage, buffer: u32): u32 {
    copyWords(buffer, addressOf(this.bytes), alignUp(this.length, 4));
    this.stage = stage;
    return this.length;
  }
}

let group: u32 = 0;
const lock = new Lock();
// Guarded by `lock`.
const jobs = objects(SLOTS, () => new Job());
let serial: u32 = 0;

/** Gives the job's number. */
function submit(handle: u32, _a1: u32, path: u32, bytes: u32): i32 {
  if (bytes > MAX_PATH_BYTES) return Status.Invalid;
  const job = jobs[slotOf(handle)];
  lock.acquire();
  serial = (serial % SERIALS) + 1;
  const number = serial * SLOTS + slotOf(handle);
  job.number = number;
  job.fill(Stage.Submitted, path, bytes);
  lock.release();
  call(option<u32>('mpd.events.trigger'), group, 0);
  return number;
}

/** Waits for a job, and gives its number followed by its path. */
function take(_a0: u32, _a1: u32, buffer: u32, room: u32): i32 {
  if (room < 4 + MAX_PATH_BYTES) return Status.Invalid;
  for (;;) {
    let bytes: u32 = 0;
    lock.acquire();
    for (const job of jobs) {
      if (bytes !== 0 || job.stage !== Stage.Submitted) continue;
      store32(buffer, job.number);
      bytes = 4 + job.empty(Stage.Taken, buffer + 4);
    }
    lock.release();
    if (bytes !== 0) return bytes;
    const events = call(option<u32>('mpd.events.wait'), group);
    // Anything but its one event means that the wait was cut short, perhaps for the caller's sake.
    if (events !== 1) return events < 0 ? events : 0;
  }
}

function reply(number: u32, _a1: u32, buffer: u32, bytes: u32): i32 {
  const job = jobs[slotOf(number)];
  lock.acquire();
  const isAwaited = job.number === number && job.stage === Stage.Taken && bytes <= MAX_REPLY_BYTES;
  if (isAwaited) job.fill(Stage.Answered, buffer, bytes);
  lock.release();
  return isAwaited ? call(option<u32>('mpd.events.trigger'), APPLICATION_GROUP, slotOf(number)) : Status.Invalid;
}

/** 0 while there is no reply. */
function collect(number: u32, _a1: u32, buffer: u32, room: u32): i32 {
  const job = jobs[slotOf(number)];
  let result: i32 = Status.Invalid;
  lock.acquire();
  if (job.number === number && room >= MAX_REPLY_BYTES) {
    result = job.stage === Stage.Answered ? job.empty(Stage.Free, buffer) : 0;
  }
  lock.release();
  return result;
}

function main(eventGroup: u32): i32 {
  group = eventGroup;
  serial = u32(now()) % SERIALS;
  provide(option<u32>('mpd.provides.submit'), submit);
  provide(option<u32>('mpd.provides.take'), take);
  provide(option<u32>('mpd.provides.reply'), reply);
  provide(option<u32>('mpd.provides.collect'), collect);
  open();
  return serveForever();
}

program.register(main);
