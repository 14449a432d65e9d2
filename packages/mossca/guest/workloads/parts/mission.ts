// What the avionics workloads share. Their arguments are the first frame, the number of frames, and the frame's length
// and their own offset in it in microseconds. A line's number is its frame, so it is the same after a restart.

import { Hypercall, Line, must } from '@faultline/platform/guest/lib';
import {
  CREATE_PROCESS,
  DELAYED_START,
  GET_RELEASE_TIME,
  GET_TIME,
  OperatingMode,
  PERIODIC_WAIT,
  SET_PARTITION_MODE,
} from '../../stub/index';

const PRIORITY = 20;
/** For one that waits for messages: the frames after the last in which one may still come. */
const GRACE_FRAMES = 3;

/** What goes from partition to partition. */
export class Reading {
  /** @raw */
  frame: u32 = 0;
  /** @raw */
  value: u32 = 0;
}

export const READING_BYTES = 8;

export class Mission {
  private first: u32 = 0;
  private end: u32 = 0;
  private length: i32 = 0;
  private offset: i32 = 0;

  describe(first: u32, frames: u32, length: u32, offset: u32): void {
    this.first = first;
    this.end = first + frames;
    this.length = length;
    this.offset = offset;
  }

  get frameMicroseconds(): i32 {
    return this.length;
  }

  /** How long a receiver should still wait, or 0. */
  get timeLeft(): i32 {
    const left = this.startOf(this.end + GRACE_FRAMES) - GET_TIME();
    return left < 0 ? 0 : left;
  }

  startOf(frame: u32): i32 {
    return i32(frame) * this.length;
  }

  isLast(frame: u32): boolean {
    return frame + 1 === this.end;
  }

  /** Starts a process that must finish each job within its frame's length. */
  startPeriodic(entry: () => void): void {
    must(DELAYED_START(must(CREATE_PROCESS(entry, PRIORITY, this.length, this.length)), this.offset));
  }

  /** Leaves out the frames that are over by the time they could begin. */
  eachFrame(job: (frame: u32) => void): void {
    for (let frame = u32(GET_RELEASE_TIME() / this.length); frame < this.end; frame++) {
      if (frame >= this.first && GET_TIME() < this.startOf(frame + 1)) job(frame);
      if (frame + 1 < this.end) PERIODIC_WAIT();
    }
  }

  finish(): void {
    putLine(this.end, onStack(new Line()).text('end'));
  }
}

export const mission = new Mission();

export function fly(): i32 {
  return SET_PARTITION_MODE(OperatingMode.Normal);
}

function putLine(frame: u32, line: Line): void {
  environmentCall(Hypercall.Output, 0, line.address, line.length, frame);
}

export function show(frame: u32, label: string, value: u32): void {
  putLine(frame, onStack(new Line()).text(label).text(' ').hex(value));
}

export function showInvalid(frame: u32): void {
  putLine(frame, onStack(new Line()).text('invalid'));
}

/** Stands for a computation of so many steps, of about 6 instructions each. */
export function compute(seed: u32, steps: u32): u32 {
  let value = seed;
  for (let step: u32 = 0; step <= steps; step++) value = (value ^ (value >> 13) ^ step) * 0x2c1b_3c6d;
  return value;
}
