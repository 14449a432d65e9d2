// The definitions of the seven outcomes and of survival.

import type { FailureScope, Judgement, SystemEvent } from '../../system/index.js';
import type { Outcome } from './result.js';

/** `end` and `detected` are firmware's own ways to end. */
export type Ending = 'exit' | 'end' | 'detected' | 'reset' | 'hang';

const WIDE_SCOPES: readonly (FailureScope | undefined)[] = ['hart', 'kernel', 'instance'];

/** How often mechanisms spoke up in a run. */
export interface Alarms {
  readonly any: number;
  /** Failures of scope `hart` or wider. */
  readonly wide: number;
}

export function countAlarms(events: readonly SystemEvent[]): Alarms {
  const alarms = events.filter(({ kind }) => kind === 'detected' || kind === 'recovered');
  const wide = events.filter(({ kind, scope }) => kind === 'detected' && WIDE_SCOPES.includes(scope));
  return { any: alarms.length, wide: wide.length };
}

export interface Evidence {
  readonly ending: Ending;
  readonly exitCode: number | null;
  readonly judgement: Judgement;
  /** Something was detected, of whatever scope. */
  readonly alarmed: boolean;
}

function firstFlaw({ verdicts }: Judgement, flaw: 'wrong' | 'incomplete'): string {
  const verdict = verdicts.find((candidate) => candidate.verdict === flaw);
  return `${verdict?.output ?? 'an output'} is ${flaw}${verdict?.reason ? `: ${verdict.reason}` : ''}`;
}

export function classify({ ending, exitCode, judgement, alarmed }: Evidence): {
  outcome: Outcome;
  survived: boolean;
  reason?: string;
} {
  const failed = (outcome: Outcome, reason: string): ReturnType<typeof classify> => ({
    outcome,
    survived: false,
    reason,
  });
  if (ending === 'hang') return failed('hang', 'no end within the limit');
  if (ending === 'reset') return failed('crash', 'the machine was reset');
  if (ending === 'detected' || judgement.haltedByDetector) {
    if (!judgement.wrong) return failed('stopped', 'a detector halted the system');
    return failed('crash', `a detector halted the system too late; ${firstFlaw(judgement, 'wrong')}`);
  }
  if (!judgement.exitMatches) return failed('crash', exitCode === null ? 'no exit code' : `exit code ${exitCode}`);
  if (!judgement.probePassed) return failed('crash', 'the probe failed');
  if (judgement.wrong) return failed('sdc', firstFlaw(judgement, 'wrong'));
  if (judgement.missing) return failed('sdc', firstFlaw(judgement, 'incomplete'));
  if (judgement.lost.length > 0) {
    return { outcome: 'degraded', survived: judgement.lossTolerated, reason: `lost ${judgement.lost.join(', ')}` };
  }
  return { outcome: alarmed ? 'recovered' : 'masked', survived: true };
}
