// Local recovery of one component. The sandbox's recovery thread makes these calls, on its VCPU's budget.

import {
  DomainField,
  recordStep,
  SbiError,
  Scope,
  SegmentField,
  type TrapFrame,
} from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../../abi/identity';
import { Progress, Step } from '../../abi/index';
import type { Sandbox } from '../sandbox';
import { checkpoints, inCheckpoint } from './checkpoint';
import { inImage, isWritable, segmentBytes, trustedDomain, trustedSegment } from './image';

/** Gives the domain its first code and data again. */
export function restoreComponent(sandbox: Sandbox, id: u32): i32 {
  return copyComponent(sandbox, id, Step.RestoreComponent, 0);
}

/** Gives it its data, and its thread the registers, of the last checkpoint. */
export function rollBackComponent(sandbox: Sandbox, id: u32, frame: u32): i32 {
  const isFrame = frame % 4 === 0 && sandbox.instance.ownsMemory(frame, sizeOf<TrapFrame>());
  if (!isFrame || !checkpoints[sandbox.index].exists) return SbiError.Failed;
  return copyComponent(sandbox, id, Step.RollBackComponent, frame);
}

function copyComponent(sandbox: Sandbox, id: u32, step: Step, frame: u32): Progress {
  const copier = sandbox.recoveryCopier;
  if (copier.begin((id << 8) | step)) recordStep(Scope.Domain, QUEST_V, step, id);
  const domain = trustedDomain(sandbox, id);
  for (let index: u32 = 0; index < domain[DomainField.SegmentCount]; index++) {
    const segment = trustedSegment(sandbox, domain, index);
    const address = segment[SegmentField.Physical];
    if (!isWritable(segment)) {
      copier.copy(address, inImage(sandbox, address), segmentBytes(segment));
    } else if (step === Step.RollBackComponent) {
      copier.copy(address, inCheckpoint(sandbox, address), segmentBytes(segment));
    } else {
      const filled = segment[SegmentField.SourceBytes];
      copier.copy(address, inImage(sandbox, segment[SegmentField.Source]), filled);
      copier.zero(address + filled, segmentBytes(segment) - filled);
    }
  }
  if (step === Step.RollBackComponent) copier.copy(frame, inCheckpoint(sandbox, frame), sizeOf<TrapFrame>());
  const progress = copier.end();
  if (progress === Progress.Preempted) recordStep(Scope.Domain, QUEST_V, Step.Preempted, copier.bytesDone);
  else fenceInstructions();
  return progress;
}
