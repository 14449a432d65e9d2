import { MICRORESET } from '../options';
import { rebootKernel } from '../monitor';
import { resetKernel } from '../reintegrate/microreset';
import { attempts } from './attempts';
import { deferredWork } from './deferred-work';
import { setTablesAside } from './static-data';
import { leaveEvent } from './stop-harts';

/** On the one hart that still runs. A failure from here on starts again here. */
export function restartKernel(index: u32): never {
  leaveEvent();
  attempts.admit();
  deferredWork.collect();
  if (MICRORESET) return resetKernel(index);
  setTablesAside();
  return rebootKernel();
}
