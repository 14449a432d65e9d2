import { READ_SAMPLING_MESSAGE, Sample, WRITE_SAMPLING_MESSAGE } from '../../stub/index';
import { Reading, READING_BYTES } from './mission';

export function publish(port: i32, frame: u32, value: u32): void {
  const reading = onStack(new Reading());
  reading.frame = frame;
  reading.value = value;
  WRITE_SAMPLING_MESSAGE(port, addressOf(reading), READING_BYTES);
}

/** Whether the port has a valid reading from this frame. */
export function fetch(port: i32, frame: u32, reading: Reading): boolean {
  const sample = onStack(new Sample());
  READ_SAMPLING_MESSAGE(port, addressOf(reading), sample);
  return sample.isValid && reading.frame === frame;
}
