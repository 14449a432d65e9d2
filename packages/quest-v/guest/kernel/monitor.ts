import { MONITOR_EXTENSION } from '../abi/identity';
import type { MonitorCall } from '../abi/index';

export function askOwnMonitor(call: MonitorCall, a0: u32 = 0, a1: u32 = 0, a2: u32 = 0): i32 {
  return environmentCall(MONITOR_EXTENSION, call, a0, a1, a2);
}
