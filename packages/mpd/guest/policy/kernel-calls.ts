import { PLUGIN_HYPERCALLS, Status } from '@faultline/platform/guest/lib';
import { Call, Survey } from '../protocol';
import { lowest, withoutLowest } from '../sets';

export const MPD = option<u32>('mpd.id');
const FIRST_CALL = MPD * PLUGIN_HYPERCALLS;

/** @align 2048 */
export const survey = array<u32>(Survey.Words);

/** Operations that succeeded since they were last reported. */
export class Changes {
  merges: u32 = 0;
  splits: u32 = 0;

  merge(first: u32, second: u32): Status {
    const status = environmentCall(FIRST_CALL + Call.Merge, 0, first, second) as Status;
    if (status === Status.Ok) this.merges++;
    return status;
  }

  split(component: u32): Status {
    const status = environmentCall(FIRST_CALL + Call.Split, 0, component) as Status;
    if (status === Status.Ok) this.splits++;
    return status;
  }

  reset(): void {
    this.merges = 0;
    this.splits = 0;
  }
}

export const changes = new Changes();

export function takeSurvey(keepsCounts = false): void {
  environmentCall(FIRST_CALL + Call.Survey, 0, addressOf(survey), u32(keepsCounts));
}

/** Keeps the survey in step with an operation that has made this a protection domain. */
export function noteMembers(set: u32): void {
  for (let rest = set; rest !== 0; rest = withoutLowest(rest)) survey[Survey.Members + lowest(rest)] = set;
}

export function passThroughKernel(): void {
  environmentCall(FIRST_CALL + Call.Pass, 0);
}
